import type { WorkerAddOn } from '../../../../worker/add-on.js';
import type { WorkerRelay } from '../../../../worker/index.js';
import { isCount, isObject, isString, listOf, messageOf, optional } from '../../../common/checks/shapes.js';
import type { Clock } from '../../../common/clock.js';
import type { Connection } from '../../../common/contract/dispatcher.js';
import { deferred } from '../../../common/deferred.js';
import type { Cancel } from '../../../common/timer.js';
import type { Channel, Send, SessionEnd } from '../../../common/wire/channel.js';
import { inOrder, pauseEvents } from '../../../common/wire/in-order.js';
import type { Port } from '../../../common/wire/port.js';
import { badMessage } from '../../../common/wire/wire.js';
import { isParcel } from '../../common/parcels.js';
import type { Ending, HostMessage } from '../../common/protocol.js';
import { areSteps } from '../../common/steps.js';
import { yieldScheduler } from '../calls/checkpoint.js';
import type { DiffBudget } from '../state/diff-budget.js';
import type { Catalog } from './catalog.js';
import type { LifeLock, LockUse } from './life-lock.js';
import { Session } from './session.js';
import { ending, tell } from './this-worker.js';

/** A tab's own listeners may still make calls after its link has said `bye`, and nothing says which call is the last. */
const LAST_CALLS_MS = 250;

const isHostMessage = messageOf<HostMessage['kind']>({
  comlink: { call: isCount, packet: isObject },
  steps: { steps: areSteps },
  'opaque-next': { call: isCount },
  abort: { signal: isCount, parcel: isParcel },
  release: { signals: listOf(isCount) },
  'open-instance': { instance: isCount, family: isString, parcel: isParcel, revision: optional(isCount) },
  'end-instance': { instance: isCount },
  follows: { session: isString },
  taken: { count: isCount },
});

/** What one call of `exposeModels` shares with all its ports. */
export interface Exposure {
  readonly relay: WorkerRelay;
  readonly addOn: WorkerAddOn;
  readonly clock: Clock;
  readonly budget: DiffBudget;
  readonly lock: LifeLock;
  state: { name: 'waiting' } | { name: 'exposed'; catalog: Catalog } | { name: 'ended'; ending: Ending };
  /** The channels that have a page now. A channel whose page has gone is held by its port alone. */
  readonly active: Set<PageChannel>;
}

/** Serves the models on one port, with a `Session` for each session of its link. */
export class PageChannel implements Channel {
  session: Session | undefined;
  readonly ownObjects: Channel['ownObjects'] = (rows) => this.session?.ownObjects(rows);
  readonly #port: Port;
  readonly #exposure: Exposure;
  readonly #connection: Connection;
  /** Resolves when the session's page has said all that it will. */
  #sessionEnd = deferred();
  #cancelRelease: Cancel | undefined;
  /** This page's use of the life lock, until the connection is closed. */
  #lock: LockUse | undefined;

  constructor(port: Port, exposure: Exposure) {
    this.#port = port;
    this.#exposure = exposure;
    port.addEventListener('messageerror', () => inOrder(port, () => this.session?.noteUnreadable()));
    this.#connection = exposure.addOn.openChannel(port, this);
  }

  onOpen(send: Send): void {
    const { state, relay, addOn, clock, budget, active, lock } = this.#exposure;
    this.#release();
    if (state.name === 'ended') return tell(this.#port, state.ending);
    if ((this.#port as object) !== globalThis) this.#lock ??= lock.use();
    const { report, pacer, postNewCommands } = addOn;
    const connection = (): Connection => this.#connection;
    this.session = new Session(
      { send, report, clock, pacer, budget, relay, connection, postNewCommands },
      this.#lock?.name,
    );
    active.add(this);
    yieldScheduler.ports.add(this.#port);
    if (state.name === 'exposed') this.session.expose(state.catalog);
  }

  onMessage(body: unknown): void {
    if (isHostMessage(body)) return this.#receive(body as HostMessage);
    // The message may have been a call, which would otherwise wait for ever.
    this.#exposure.addOn.report(badMessage(body));
    this.close(ending('bad-message', 'could not read a message of the page.'));
  }

  beforePost(): void {
    this.session?.flush();
  }

  onEnd(reason: SessionEnd): void {
    this.#exposure.active.delete(this);
    if (reason === 'closed') {
      this.#lock?.release();
      this.#lock = undefined;
    }
    if (reason !== 'left') return this.#release();
    this.session?.mute();
    this.#cancelRelease = this.#exposure.clock.timer(() => this.#release(), LAST_CALLS_MS);
  }

  /** Tells the page why it gets no more answers, after all that was set and dispatched before. */
  close(why: Ending): void {
    this.#exposure.addOn.postCommands();
    tell(this.#port, why);
    if (this.#exposure.state.name === 'ended') this.#connection.close();
    this.onEnd('closed');
  }

  /**
   * Pauses this port until the session from before a restart has ended. Firefox takes the messages of two ports in
   * turns, so a new call could pass the calls of that session.
   */
  #receive(message: HostMessage): void {
    if (message.kind !== 'follows') return this.session?.receive(message);
    const earlier = [...this.#exposure.active].find(({ session }) => session?.id === message.session);
    if (earlier && earlier !== this) pauseEvents(this.#port, earlier.#sessionEnd.promise);
  }

  #release(): void {
    this.#sessionEnd.resolve();
    this.#sessionEnd = deferred();
    const { session } = this;
    this.session = undefined;
    this.#cancelRelease?.();
    yieldScheduler.ports.delete(this.#port);
    session?.stop();
  }
}
