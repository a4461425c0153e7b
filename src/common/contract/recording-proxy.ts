import type { Subject } from '../arguments/unsendable.js';
import { demand } from '../errors/error.js';
import { isReserved } from './contract.js';
import type { Block, DispatchOptions, PriorityDispatcher } from './dispatcher.js';
import { type Feature, nameOf } from './feature.js';
import { takeDispatchOptions } from './option-rules.js';

/** Takes one call. `args` is a new array, but what it holds is still the caller's. */
export type Send = (subject: Subject, args: unknown[], options: DispatchOptions) => void;

type Recording = Pick<PriorityDispatcher, 'dispatch' | 'dispatchWithPriority' | 'proxy'>;

// Stores wrap plain objects and leave a class's instances alone.
class FeatureProxy {}

/** Turns each method call on a proxy into a `send`. */
class Recorder implements ProxyHandler<FeatureProxy> {
  readonly #send: Send;
  readonly #feature: string;
  readonly #options: DispatchOptions;

  constructor(send: Send, feature: string, options: DispatchOptions) {
    this.#send = send;
    this.#feature = feature;
    this.#options = options;
  }

  get(target: Record<PropertyKey, unknown>, method: string | symbol): unknown {
    if (typeof method === 'symbol' || isReserved(method)) return target[method];
    const subject = { feature: this.#feature, method };
    return (...args: unknown[]) => this.#send(subject, args, this.#options);
  }
}

/**
 * Keeps each method of `proxy` on a plain object once it has been used, so that later calls cost no trap and no
 * closure, and a method keeps its identity.
 */
function memoized(proxy: FeatureProxy): FeatureProxy {
  const get = (_: object, method: string | symbol): unknown => {
    const value = Reflect.get(proxy, method) as unknown;
    if (typeof value === 'function') Reflect.defineProperty(kept, method, { value });
    return value;
  };
  const kept = Object.create(new Proxy(proxy, { get })) as FeatureProxy;
  return kept;
}

/** Past this many features, the memoized proxies start afresh: an app may make names up without end. */
const MAX_MEMOIZED = 1000;

/** The dispatching methods of a relay. `prepare` runs before each, and may refuse by throwing. */
export function recordCalls(send: Send, prepare?: () => void): Recording {
  const target = Object.freeze(new FeatureProxy());
  const withoutOptions = new Map<string, FeatureProxy>();

  function proxy<T>(feature: Feature<T>, options?: DispatchOptions): T {
    prepare?.();
    const name = nameOf(feature);
    if (options !== undefined) {
      return new Proxy(target, new Recorder(send, name, takeDispatchOptions(options))) as T;
    }
    let kept = withoutOptions.get(name);
    if (!kept) {
      kept = memoized(proxy(feature, {}) as FeatureProxy);
      if (withoutOptions.size === MAX_MEMOIZED) withoutOptions.clear();
      withoutOptions.set(name, kept);
    }
    return kept as T;
  }

  function dispatch<T>(feature: Feature<T>, block: Block<T>, options?: DispatchOptions): void {
    demand(typeof block === 'function', 'The block', 'a function');
    block(proxy(feature, options));
  }

  return {
    proxy,
    dispatch,
    dispatchWithPriority: (feature, priority, block) => dispatch(feature, block, { priority }),
  };
}
