import type { KRelayError } from '../errors/error.js';
import type { Feature } from './feature.js';

const DROP_REASONS = [
  'expired',
  'overflow',
  'cleared',
  'aborted',
  'coalesced',
  'unhandled',
  'forbidden',
  'disconnected',
] as const;

/** Why a command will never run. */
export type DropReason = (typeof DROP_REASONS)[number];

export const isDropReason = (value: unknown): boolean => DROP_REASONS.includes(value as DropReason);

/** An `AbortSignal`, by its shape. */
export interface Signal {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** `[Symbol.dispose]()`, for programs whose `lib` has that symbol. */
export type Disposes = Record<
  SymbolConstructor extends { readonly dispose: infer Key extends symbol } ? Key : never,
  () => void
>;

/** The tie between a page relay and a worker relay. */
export interface Connection extends Disposes {
  /** Ends it. The endpoint stays open, and the worker keeps new commands until the next `connect`. */
  close(): void;
}

/** How the commands of one `dispatch` or `proxy` are treated. */
export interface DispatchOptions {
  /** Higher runs first and is evicted last. The default is `ActionPriority.NORMAL`. */
  priority?: number;
  /** `false` drops the command if nothing can handle it now. The default is `true`. */
  sticky?: boolean;
  /** Drops a waiting command of the same feature, method and key. `true` is the empty key. */
  coalesce?: boolean | string;
  /** How long the command may wait, in place of the relay's `actionExpiryMs`. */
  expiryMs?: number;
  /** Withdraws the command while it waits. */
  signal?: Signal;
  /** Runs on the dispatching thread if the command will never run. */
  onDrop?(reason: DropReason): void;
  /** Which page gets it, for a worker that has several. The default is `'focused'`. */
  to?: 'focused' | 'all' | Connection;
}

/** Makes calls on a feature. Each call is one command. It must not be `async`. */
export type Block<T> = (it: T) => void | undefined;

/** All that a view-model needs. The page relay, the worker relay and the test relay each are one. */
export interface Dispatcher {
  /** Relays of one scope pair up across threads. It is `'default'` for `KRelay`. */
  readonly scope: string;
  /**
   * Runs `block` at once, and sends each call that it makes as a command.
   *
   * @example
   * relay.dispatch(Toast, (toast) => toast.show('Saved'));
   */
  dispatch<T>(feature: Feature<T>, block: Block<T>, options?: DispatchOptions): void;
  /** An object on which each call is a dispatch. It may be kept. */
  proxy<T>(feature: Feature<T>, options?: DispatchOptions): T;
  /** Drops the feature's waiting commands, whoever dispatched them. */
  clearQueue(feature: Feature): void;
  /** Resolves once all that was dispatched before has run, was dropped or waits for an implementation. */
  flush(): Promise<void>;
}

/** What the relays of both threads have. */
export interface PriorityDispatcher extends Dispatcher {
  /** Short for `dispatch(feature, block, { priority })`. */
  dispatchWithPriority<T>(feature: Feature<T>, priority: number, block: Block<T>): void;
}

/** The options that the relays of both threads have. */
export interface SharedOptions {
  /** How many commands may wait in all. The default is 1,000,000. */
  maxBacklog?: number;
  /** Logs each event, and keeps dispatch stacks for errors. The default is `false`. */
  debugMode?: boolean;
  /** Hears of each failure that has no caller to throw to. The default is `reportError`. */
  onError?(error: KRelayError): void;
}

/** The state of a page relay. */
export interface DebugInfo {
  registeredFeaturesCount: number;
  /** The names of the features that can be handled now. */
  registeredFeatures: string[];
  /** How many commands wait, for each feature that has any. */
  featureQueues: Record<string, number>;
  totalPendingActions: number;
  expiredActionsRemoved: number;
  maxQueueSize: number;
  actionExpiryMs: number;
  debugMode: boolean;
}
