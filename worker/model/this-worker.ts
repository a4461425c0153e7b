import { MODEL_SCOPE } from '../../src/common/model/protocol.js';
import type { Port } from '../../src/common/wire/port.js';
import { post } from '../../src/common/wire/wire.js';
import { type Ending, ending, failedToStart } from './ending.js';

/** What the app does in the task in which it closes the worker has this many microtasks to be posted. */
const LAST_MICROTASKS = 32;

/**
 * Watches this worker from import on, for what its page cannot see: a failure before `exposeModels`, and `close()`.
 * It also keeps the tabs that reach a SharedWorker meanwhile, which the browser would lose during a top-level `await`.
 */
export class ThisWorker {
  readonly kind: 'dedicated' | 'shared' | 'none';
  /** Each hears if the worker fails before any models are exposed, or closes itself. */
  readonly onEnd = new Set<(why: Ending) => void>();
  /** The pages that no `exposeModels` serves yet. */
  #unserved: Port[] = [];
  #serve: ((port: Port) => void) | undefined;
  #failure: Ending | undefined;
  #hasHadTab = false;
  #hasExposed = false;

  constructor() {
    this.kind = 'none';
    if ('DedicatedWorkerGlobalScope' in globalThis) this.kind = 'dedicated';
    if ('SharedWorkerGlobalScope' in globalThis) this.kind = 'shared';
    if (this.kind === 'none') return;
    if (this.kind === 'dedicated') this.#unserved.push(self as DedicatedWorkerGlobalScope);
    self.addEventListener('connect', (event) => this.#onTab((event as MessageEvent).ports[0]!));
    self.addEventListener('error', this.#onFailure);
    self.addEventListener('unhandledrejection', this.#onFailure);
    this.#watchClose(self as DedicatedWorkerGlobalScope);
  }

  get isServed(): boolean {
    return !!this.#serve;
  }

  /** Gives `serve` the page, or each tab, until the returned function is called. */
  servePages(serve: (port: Port) => void): () => void {
    this.#serve = serve;
    this.#unserved.splice(0).forEach(serve);
    return () => {
      this.#serve = undefined;
      if (this.kind === 'dedicated') this.#unserved = [self as DedicatedWorkerGlobalScope];
    };
  }

  /** From now on, the worker's uncaught errors are the app's own business. */
  noteExposed(): void {
    this.#failure = undefined;
    this.#hasExposed = true;
  }

  #onTab(port: Port): void {
    this.#hasHadTab = true;
    if (this.#serve) this.#serve(port);
    else if (this.#failure) post(port, MODEL_SCOPE, this.#failure);
    else this.#unserved.push(port);
  }

  readonly #onFailure = (event: Event): void => {
    if (this.#hasExposed) return;
    const { reason, error, message } = event as PromiseRejectionEvent & ErrorEvent;
    this.#failure = failedToStart(reason ?? error ?? message);
    this.#end(this.#failure);
  };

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
      if (this.kind === 'shared' && !this.#hasHadTab) self.addEventListener('connect', () => scope.close());
      else void closeAfterLastWords();
    };
  }

  #end(why: Ending): void {
    for (const port of this.#unserved) post(port, MODEL_SCOPE, why);
    for (const listener of this.onEnd) listener(why);
  }
}
