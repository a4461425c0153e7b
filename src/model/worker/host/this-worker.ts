import type { Clock } from '../../../common/clock.js';
import type { ErrorCode } from '../../../common/errors/error.js';
import type { Port } from '../../../common/wire/port.js';
import { post } from '../../../common/wire/wire.js';
import { asError, packReason } from '../../common/parcels.js';
import { type Ending, type ExitMessage, EXIT_SCOPE } from '../../common/protocol.js';
import { hasModuleThrown } from './start-failure.js';

/** What the app does in the task in which it closes the worker has this many microtasks to be posted. */
const LAST_MICROTASKS = 32;

/** `reason` completes "The worker …". */
export function ending(code: ErrorCode, reason: string, cause?: unknown): Ending {
  return { kind: 'ended', code, reason, parcel: packReason(cause) };
}

export function failedToStart(cause: unknown): Ending {
  return ending('worker-failed', `failed before its models were exposed. ${String(asError(cause))}`, cause);
}

export function tell(port: Port, exitMessage: ExitMessage): void {
  post(port, EXIT_SCOPE, exitMessage);
}

/**
 * Watches this worker for what its page cannot see: a failure before its models are exposed, and `close()`. It also
 * keeps the tabs that reach a SharedWorker meanwhile, which the browser would lose during a top-level `await`.
 */
class ThisWorker {
  kind: 'dedicated' | 'shared' | 'none' = 'none';
  /** These listeners hear if the worker fails before any models are exposed, or closes itself. */
  readonly onEnd = new Set<(why: Ending) => void>();
  /** The pages that no `exposeModels` serves yet. */
  #unserved: Port[] = [];
  #serve: ((port: Port) => void) | undefined;
  /** What a tab is told that comes while no models are served. */
  #ending: Ending | undefined;
  #hasHadPage = false;
  /**
   * The pages that wait for the models. An uncaught error may reach them too, and they must leave it to the worker
   * to say whether that error is fatal.
   */
  #waiting: Port[] = [];
  #phase: 'first-task' | 'starting' | 'exposed' = 'first-task';

  watch(clock: Clock): void {
    if ('DedicatedWorkerGlobalScope' in globalThis) this.kind = 'dedicated';
    if ('SharedWorkerGlobalScope' in globalThis) this.kind = 'shared';
    if (this.kind === 'none') return;
    if (this.kind === 'dedicated') this.#onPage(self as DedicatedWorkerGlobalScope);
    self.addEventListener('connect', (event) => this.#onPage((event as MessageEvent).ports[0]!));
    self.addEventListener('error', (event) => void this.#onUncaught(event.error ?? event.message, true));
    self.addEventListener('unhandledrejection', (event) => void this.#onUncaught(event.reason, false));
    this.#watchClose(self as DedicatedWorkerGlobalScope);
    clock.timer(() => {
      if (this.#phase === 'first-task') this.#phase = 'starting';
    }, 0);
  }

  get isServed(): boolean {
    return !!this.#serve;
  }

  /** Gives `serve` the page, or each tab, until `stopServing`. */
  servePages(serve: (port: Port) => void): void {
    this.#serve = serve;
    this.#ending = undefined;
    this.#unserved.splice(0).forEach(serve);
  }

  stopServing(why: Ending): void {
    this.#serve = undefined;
    this.#ending = why;
    if (this.kind === 'dedicated') this.#unserved = [self as DedicatedWorkerGlobalScope];
  }

  /** From now on, the worker's uncaught errors are the app's own business. */
  noteExposed(): void {
    this.#phase = 'exposed';
    this.#waiting = [];
  }

  /** A SharedWorker would outlive its failure, and give it to each later tab. Closed, it can be started anew. */
  closeAfterFailure(): void {
    if (this.kind === 'shared' && this.#phase !== 'exposed') self.close();
  }

  #onPage(port: Port): void {
    this.#hasHadPage = true;
    if (this.#phase !== 'exposed') this.#waiting.push(port);
    if (this.#serve) this.#serve(port);
    else if (this.#ending) tell(port, this.#ending);
    else this.#unserved.push(port);
  }

  async #onUncaught(cause: unknown, wasThrown: boolean): Promise<void> {
    const phase = this.#phase;
    if (phase === 'exposed') return;
    for (const port of this.#waiting) tell(port, { kind: 'uncaught', parcel: packReason(cause) });
    const isFatal = (await hasModuleThrown(cause)) ?? (wasThrown && phase === 'first-task');
    if (!isFatal || this.#phase === 'exposed') return;
    this.#end(failedToStart(cause));
    this.closeAfterFailure();
  }

  #watchClose(scope: { close(): void }): void {
    const close = scope.close.bind(scope);
    // The real `close` comes last, as Firefox and WebKit drop what is posted to a port after it. No task runs between.
    const closeAfterLastWords = async (): Promise<void> => {
      for (let count = 0; count < LAST_MICROTASKS; count++) await Promise.resolve();
      this.#end(ending('worker-failed', 'closed itself.'));
      close();
    };
    scope.close = () => {
      // A SharedWorker that closes before its first tab has arrived could tell nobody.
      if (this.kind === 'shared' && !this.#hasHadPage) self.addEventListener('connect', () => scope.close());
      else void closeAfterLastWords();
    };
  }

  #end(why: Ending): void {
    this.#ending ??= why;
    for (const port of this.#unserved.splice(0)) tell(port, why);
    for (const listener of this.onEnd) listener(why);
  }
}

export const thisWorker = /* @__PURE__ */ new ThisWorker();
