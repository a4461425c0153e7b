import type { Parcel } from '../common/arguments/parcel.js';
import { isFunction } from '../common/checks/shapes.js';
import { demand, type ErrorCode, KRelayError } from '../common/errors/error.js';
import { unpack } from '../common/model/parcels.js';
import type { Patch } from '../common/model/patch.js';
import { type HostMessage, MODEL_SCOPE, type SessionMessage } from '../common/model/protocol.js';
import { watchLock } from '../common/wire/locks.js';
import { isPort, type Port } from '../common/wire/port.js';
import { badMessage, Wire } from '../common/wire/wire.js';
import { watchTab } from '../page/connection/tab.js';
import { workerFailed } from '../page/connection/worker-error.js';
import type { Relay } from '../page/index.js';
import { CallClient } from './call-client.js';
import { isSessionMessage } from './session-messages.js';

export type Endpoint = Parameters<Relay['connect']>[0];

export interface WorkerListener {
  onState(model: string, patch: Patch, parcel: Parcel): void;
  onExposed(models: string[]): void;
  /** A call is about to settle. */
  onReply(): void;
  onEnd(error: KRelayError): void;
}

/** A lock can come free ahead of the worker's last messages, and nothing tells when a port has no more. */
const LAST_MESSAGES_MS = 250;

type State =
  /** The page has said `open`. What comes before the next `begin` belongs to an earlier session. */
  | 'opening'
  | 'following'
  /** The tab is in the back/forward cache, and the worker holds nothing for it. */
  | 'cached'
  | 'ended';

/** One worker, from its start to its end, with every way in which that end can show. */
export class RunningWorker {
  readonly calls: CallClient;
  /** Set while commands may have arrived ahead of their state. It resolves when the state has caught up. */
  catchingUp: Promise<void> | undefined;
  readonly #name: string;
  readonly #listener: WorkerListener;
  readonly #wire: Wire<SessionMessage, HostMessage>;
  readonly #cleanUps: (() => void)[] = [];
  #state: State = 'opening';
  #hasExposed = false;
  #onCaughtUp: (() => void) | undefined;
  #stopWatchingLock: (() => void) | undefined;

  constructor(name: string, endpoint: Endpoint, relay: Relay, listener: WorkerListener) {
    const port = (endpoint as { port?: unknown } | undefined)?.port ?? endpoint;
    demand(
      isPort(port),
      `What starts the worker "${name}"`,
      'a function that returns a Worker, a SharedWorker or a MessagePort',
    );
    this.#name = name;
    this.#listener = listener;
    this.#wire = new Wire(port, {
      scope: MODEL_SCOPE,
      // What was lost may have been a reply or a patch, and nothing after it could be trusted.
      report: (error) => this.end(error),
      isValid: isSessionMessage,
      receive: (message) => this.#receive(message),
    });
    this.calls = new CallClient(
      (message, transfers) => this.#wire.send(message, transfers),
      listener.onReply,
    );

    const onError = (event: unknown): void => {
      if (!this.#hasExposed) this.end(workerFailed(event));
    };
    endpoint.addEventListener('error', onError);
    this.#cleanUps.push(() => endpoint.removeEventListener('error', onError));
    if (isFunction((port as Partial<Worker>).terminate)) this.#watchTerminate(port as Port & Worker);
    else
      this.#cleanUps.push(
        watchTab({ pagehide: () => this.#onPageHide(), pageshow: () => this.#onPageShow() }),
      );
    this.#wire.listen();
    // Before the relay's own greeting, so that the worker sends its state ahead of any command that waits.
    this.#wire.send({ kind: 'open' });
    this.#cleanUps.unshift(relay.connect(endpoint).close);
  }

  end(error: KRelayError): void {
    if (this.#state === 'ended') return;
    this.#state = 'ended';
    this.#stopWatchingLock?.();
    this.#wire.send({ kind: 'close' });
    this.#wire.stop();
    for (const cleanUp of this.#cleanUps) cleanUp();
    this.#noteCaughtUp();
    this.calls.close(error);
    this.#listener.onEnd(error);
  }

  #errorOf(code: ErrorCode, reason: string, cause?: unknown): KRelayError {
    return new KRelayError(code, `The worker "${this.#name}" ${reason}`, { cause });
  }

  /** No event tells of `terminate()`, and a lock would keep the page out of the back/forward cache. */
  #watchTerminate(worker: Worker): void {
    const terminate = worker.terminate.bind(worker);
    worker.terminate = () => this.end(this.#errorOf('worker-failed', 'was terminated.'));
    this.#cleanUps.push(terminate);
  }

  #receive(message: SessionMessage): void {
    if (message.kind === 'ended')
      return this.end(this.#errorOf(message.code, message.reason, unpack(message.parcel)));
    if (this.#state === 'cached') return;
    if (message.kind === 'begin') this.#state = 'following';
    if (this.#state === 'opening') {
      if (message.kind === 'check') this.#askAgain();
      return;
    }
    switch (message.kind) {
      case 'locked':
        return this.#watchLock(message.lock, message.origin);
      case 'state':
        return this.#takeState(message);
      case 'comlink':
        return this.calls.endpoint.deliver(message.packet);
      case 'exposed':
        this.#hasExposed = true;
        this.calls.open();
        this.#listener.onExposed(message.models);
        return this.#noteCaughtUp();
    }
  }

  #takeState(message: Extract<SessionMessage, { kind: 'state' }>): void {
    try {
      this.#listener.onState(message.model, message.patch, message.parcel);
    } catch (cause) {
      this.end(badMessage(cause));
    }
  }

  /** The worker began its session before this page listened. */
  #askAgain(): void {
    this.catchingUp ??= new Promise((resolve) => {
      this.#onCaughtUp = resolve;
    });
    this.#wire.send({ kind: 'open' });
  }

  #noteCaughtUp(): void {
    this.#onCaughtUp?.();
    this.catchingUp = undefined;
  }

  #watchLock(lock: string, origin: string): void {
    this.#stopWatchingLock?.();
    let timer: number | undefined;
    const end = (): void => this.end(this.#errorOf('worker-failed', 'was terminated, or closed itself.'));
    const stopWatching = watchLock(lock, origin === globalThis.origin, () => {
      timer = setTimeout(end, LAST_MESSAGES_MS);
    });
    this.#stopWatchingLock = () => {
      stopWatching();
      clearTimeout(timer);
    };
  }

  #onPageHide(): void {
    this.#state = 'cached';
    this.#stopWatchingLock?.();
    this.#wire.send({ kind: 'leave' });
    this.calls.rejectAll(
      this.#errorOf('disconnected', 'did not answer before this page was left. Call again.'),
    );
  }

  #onPageShow(): void {
    if (this.#state !== 'cached') return;
    this.#state = 'opening';
    this.#wire.send({ kind: 'open' });
  }
}
