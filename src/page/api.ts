import type { Implementation } from '../common/contract/contract.js';
import type {
  Connection,
  DebugInfo,
  Disposes,
  DropReason,
  PriorityDispatcher,
  SharedOptions,
  Signal,
} from '../common/contract/dispatcher.js';
import type { KRelayError } from '../common/errors/error.js';
import type { Feature } from '../common/contract/feature.js';
import type { EventSource, Port } from '../common/wire/port.js';

/** The limits and hooks of a page relay. */
export interface RelayOptions extends SharedOptions {
  /** How many commands may wait for each feature that nothing can handle. The default is 100. */
  maxQueueSize?: number;
  /** How long a command may wait, from its dispatch. The default is 300,000: five minutes. */
  actionExpiryMs?: number;
  /** How long commands may run in one frame. The default is 5. */
  frameBudgetMs?: number;
}

export interface RegisterOptions {
  /** Keeps the implementation alive for as long as it lives. A DOM node must also be in the document. */
  owner?: object;
  /** Keeps the implementation alive for as long as it lives, and unregisters it on abort. */
  signal?: Signal;
}

export interface ConnectOptions {
  /** The only features that this connection reaches. Its other commands are dropped as `'forbidden'`. */
  features?: readonly Feature[];
}

/** A `Worker`, a `MessagePort` or a `SharedWorker`. */
export type Endpoint = Port | (EventSource & { readonly port: Port });

/** One call of `register`. Holding it keeps the implementation alive. */
export interface Registration extends Disposes {
  /** Removes this registration, and no other. */
  dispose(): void;
}

/** Counts of commands. `dispatched = delivered + failed + dropped + pending`, always. */
export interface Metrics {
  dispatched: number;
  delivered: number;
  failed: number;
  dropped: number;
  pending: number;
  /** Had to wait for an implementation. */
  queued: number;
  /** Ran after waiting for an implementation. */
  replayed: number;
  /** The part of `dropped` that waited too long. */
  expired: number;
}

export interface CommandFacts {
  /** The same in every event of one command. */
  id: number;
  /** The feature's name. */
  feature: string;
  method: string;
  args: readonly unknown[];
  priority: number;
  /** The time since the dispatch. */
  waitedMs: number;
}

/** What `subscribe` tells. What a worker dropped itself comes as one `drop` with a `count` and no `args`. */
export type RelayEvent =
  | { type: 'register'; feature: string }
  | { type: 'unregister'; feature: string }
  | { type: 'connect' }
  | { type: 'disconnect' }
  | ({ type: 'dispatch' } & CommandFacts)
  | ({ type: 'queue' } & CommandFacts)
  | ({ type: 'deliver' } & CommandFacts)
  | ({ type: 'error'; error: KRelayError } & CommandFacts)
  | ({ type: 'drop'; reason: DropReason; count: number; args?: readonly unknown[] } & Omit<
      CommandFacts,
      'args'
    >);

/** The page's side: it holds implementations weakly, queues commands and runs them in animation frames. */
export interface Relay extends PriorityDispatcher {
  /** Takes commands from a worker. Either side may start first, and connecting twice is harmless. */
  connect(endpoint: Endpoint, options?: ConnectOptions): Connection;
  /**
   * Makes `impl` the one that gets the feature's commands. The relay holds it weakly: give an `owner` or a
   * `signal`, or keep the `Registration`.
   *
   * @example
   * KRelay.register(Toast, { show: (message) => banner.append(message) }, { owner: banner });
   */
  register<T>(feature: Feature<T>, impl: NoInfer<Implementation<T>>, options?: RegisterOptions): Registration;
  /** Removes that implementation, or else all of the feature's. */
  unregister(feature: Feature, impl?: object): void;
  /** Whether the feature can be handled now. */
  isRegistered(feature: Feature): boolean;
  /** How many of the feature's commands wait. */
  getPendingCount(feature: Feature): number;
  /** How many commands wait in all. */
  getTotalPendingCount(): number;
  /** How many features can be handled now. */
  getRegisteredFeaturesCount(): number;
  /** What is registered and what waits. */
  getDebugInfo(): DebugInfo;
  /** The counts of one feature, or else of all. */
  getMetrics(feature?: Feature): Metrics;
  /** Prints `getDebugInfo()` to the console. */
  dump(): void;
  /** Prints each feature's metrics to the console. */
  printReport(): void;
  /** Tells `listener` of each event, until the returned function is called. */
  subscribe(listener: (event: RelayEvent) => void): () => void;
  /** Changes the given options and keeps the others. */
  configure(options: RelayOptions): void;
  /** Drops what waits, and forgets registrations and metrics. Connections, listeners and options stay. */
  reset(): void;
}
