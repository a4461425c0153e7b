import { isCount, isObject, messageOf } from '../../src/common/checks/shapes.js';
import type { Connection } from '../../src/common/contract/dispatcher.js';
import type { Report } from '../../src/common/errors/reporting.js';
import { isParcel, unpack } from '../../src/common/model/parcels.js';
import { type HostMessage, MODEL_SCOPE, type SessionMessage } from '../../src/common/model/protocol.js';
import type { Port } from '../../src/common/wire/port.js';
import { Wire } from '../../src/common/wire/wire.js';
import { observeLink } from '../add-on.js';
import type { WorkerRelay } from '../index.js';
import { type Ending, ending } from './ending.js';
import { type Exposed, Session } from './session.js';

const isHostMessage = messageOf<HostMessage['kind']>({
  open: {},
  comlink: { packet: isObject },
  abort: { call: isCount, index: isCount, parcel: isParcel },
  leave: {},
  close: {},
});

/** What one call of `exposeModels` shares with all its ports. */
export interface Exposure {
  readonly relay: WorkerRelay;
  readonly report: Report;
  state: { name: 'waiting' } | { name: 'exposed'; exposed: Exposed } | { name: 'ended'; ending: Ending };
  /** The servers that have a page now. One whose page has gone is held by its port alone. */
  readonly active: Set<PortServer>;
}

/** Serves the models on one port, with a new session each time that a page opens it. */
export class PortServer {
  session: Session | undefined;
  readonly #port: Port;
  readonly #exposure: Exposure;
  readonly #wire: Wire<HostMessage, SessionMessage>;
  #relayLink: { connection: Connection; stopObserving(): void } | undefined;
  /** Whether the session began unasked, so that the page may have missed its start. */
  #isUnconfirmed = true;

  constructor(port: Port, exposure: Exposure) {
    this.#port = port;
    this.#exposure = exposure;
    this.#wire = new Wire(port, {
      scope: MODEL_SCOPE,
      isValid: isHostMessage,
      receive: (message) => this.#receive(message),
      report: exposure.report,
    });
    // It may have been a call, which would otherwise wait for ever.
    port.addEventListener('messageerror', () =>
      this.end(ending('bad-message', 'could not read a message of the page.')),
    );
    this.#wire.listen();
    this.#begin();
  }

  /** Tells the page why it gets no more answers. */
  end(why: Ending): void {
    if (!this.session) return;
    this.session.sync();
    // The relay first posts the rest of its commands.
    this.#disconnectRelay();
    this.#wire.send(why);
    this.#release();
    if (this.#exposure.state.name === 'ended') this.#wire.stop();
  }

  #begin(): void {
    const { state, report, active } = this.#exposure;
    if (state.name === 'ended') {
      this.#wire.send(state.ending);
      return;
    }
    this.session?.stop();
    const send = (message: SessionMessage, transfers?: object[]): boolean =>
      this.#wire.send(message, transfers);
    this.session = new Session(send, report, (this.#port as object) !== globalThis);
    active.add(this);
    // State first, as connecting posts the commands that wait.
    if (state.name === 'exposed') this.session.expose(state.exposed);
    this.#connectRelay();
  }

  #receive(message: HostMessage): void {
    switch (message.kind) {
      case 'open':
        if (this.#isUnconfirmed) this.#wire.send({ kind: 'check' });
        else this.#begin();
        this.#isUnconfirmed = false;
        return;
      case 'comlink':
        return this.session?.calls?.endpoint.deliver(message.packet);
      case 'abort':
        return this.session?.calls?.abort(message.call, message.index, unpack(message.parcel));
      case 'leave':
        return this.#release();
      case 'close':
        this.#release();
        return this.#disconnectRelay();
    }
  }

  #connectRelay(): void {
    if (this.#relayLink) return;
    const connection = this.#exposure.relay.connect(this.#port);
    const observer = { beforePost: () => this.session?.sync(), onGone: () => this.#release() };
    this.#relayLink = { connection, stopObserving: observeLink(connection, observer) };
  }

  #disconnectRelay(): void {
    this.#relayLink?.connection.close();
    this.#relayLink?.stopObserving();
    this.#relayLink = undefined;
  }

  #release(): void {
    const { session } = this;
    this.session = undefined;
    this.#isUnconfirmed = false;
    this.#exposure.active.delete(this);
    session?.stop();
  }
}
