import type { Clock } from '../../../common/clock.js';
import type { KRelayError } from '../../../common/errors/error.js';
import type { Cancel } from '../../../common/timer.js';
import { watchLock } from '../../../common/wire/locks.js';
import { isOwnWorker, type Port } from '../../../common/wire/port.js';
import { Wire } from '../../../common/wire/wire.js';
import { type Endpoint, workerFailed } from '../../../page/add-on.js';
import { unpackReason } from '../../common/parcels.js';
import { type ExitMessage, EXIT_SCOPE } from '../../common/protocol.js';
import { hostError } from './host-error.js';
import { isExitMessage } from './session-messages.js';

/** A lock or an `error` event can come ahead of the worker's last messages, and nothing tells when a port has no more. */
const LAST_MESSAGES_MS = 250;

/** Every way in which the end of one worker can show. Browsers have no event for that end. */
export class DeathWatch {
  /** The last uncaught error that the worker has told of while starting. */
  uncaught: { cause: unknown } | undefined;
  readonly #name: string;
  readonly #clock: Clock;
  readonly #onDeath: (error: KRelayError) => void;
  readonly #endpoint: Endpoint;
  readonly #wire: Wire<ExitMessage, never>;
  #terminate: Cancel | undefined;
  #stopWatchingClose: Cancel | undefined;
  #lock: { name: string; origin: string } | undefined;
  #stopWatchingLock: Cancel | undefined;
  #cancelVerdict: Cancel | undefined;

  constructor(
    name: string,
    endpoint: Endpoint,
    port: Port,
    clock: Clock,
    onDeath: (error: KRelayError) => void,
  ) {
    this.#name = name;
    this.#clock = clock;
    this.#onDeath = onDeath;
    this.#endpoint = endpoint;
    this.#wire = new Wire(port, {
      scope: EXIT_SCOPE,
      isValid: isExitMessage,
      receive: (exitMessage) => this.#onExitMessage(exitMessage),
      // Any message of another release ends up here. The link reports a message that is merely unreadable.
      report: (error) => {
        if (!(error.cause instanceof Event)) onDeath(error);
      },
    });
    this.#wire.listen();
    endpoint.addEventListener('error', this.#onError);
    if (isOwnWorker(port)) this.#watchTerminate(port as Port & Worker);
    else this.#watchClose(port as MessagePort);
  }

  /** From now on, the worker's uncaught errors are the app's own business. */
  noteExposed(): void {
    this.#endpoint.removeEventListener('error', this.#onError);
    this.#cancelVerdict?.();
  }

  noteLock(name: string, origin: string): void {
    this.#lock = { name, origin };
    this.watchLock();
  }

  watchLock(): void {
    this.stopWatchingLock();
    if (!this.#lock) return;
    let cancelEnd: Cancel | undefined;
    const stopWatching = watchLock(this.#lock.name, this.#lock.origin === globalThis.origin, () => {
      cancelEnd = this.#clock.timer(() => this.#fail('was terminated, or closed itself.'), LAST_MESSAGES_MS);
    });
    this.#stopWatchingLock = () => {
      stopWatching();
      cancelEnd?.();
    };
  }

  /** A page that waits for a lock cannot enter the back/forward cache. */
  stopWatchingLock(): void {
    this.#stopWatchingLock?.();
  }

  /** Stops watching, and terminates a dedicated worker. */
  stop(): void {
    this.noteExposed();
    this.stopWatchingLock();
    this.#wire.stop();
    this.#stopWatchingClose?.();
    this.#terminate?.();
  }

  /** A lock would keep the page out of the back/forward cache. */
  #watchTerminate(worker: Worker): void {
    this.#terminate = worker.terminate.bind(worker);
    worker.terminate = () => this.#fail('was terminated.');
  }

  /** Neither end hears that a port was closed. So the host ends first, while it can still tell the worker. */
  #watchClose(port: MessagePort): void {
    const { close } = port;
    const endAndClose = (): void => {
      this.#onDeath(hostError(this.#name, 'closed', 'has had its port closed.'));
      close.call(port);
    };
    port.close = endAndClose;
    this.#stopWatchingClose = () => {
      if (port.close === endAndClose) port.close = close;
    };
  }

  #onExitMessage(exitMessage: ExitMessage): void {
    const cause = unpackReason(exitMessage.parcel);
    if (exitMessage.kind === 'ended')
      return this.#onDeath(hostError(this.#name, exitMessage.code, exitMessage.reason, cause));
    this.uncaught = { cause };
    this.#cancelVerdict?.();
  }

  /**
   * An event with a message is an uncaught error. If `krelay/model/worker` has loaded, the worker decides whether
   * the error is fatal.
   */
  readonly #onError = (event: unknown): void => {
    if (!(event as ErrorEvent).message) return this.#onDeath(workerFailed(event));
    if (this.uncaught) return;
    this.#cancelVerdict ??= this.#clock.timer(() => this.#onDeath(workerFailed(event)), LAST_MESSAGES_MS);
  };

  #fail(reason: string): void {
    this.#onDeath(hostError(this.#name, 'worker-failed', reason));
  }
}
