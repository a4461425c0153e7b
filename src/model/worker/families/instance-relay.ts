import type { Callback } from '../../../common/arguments/parcel.js';
import { SignalWatch } from '../../../common/collections/signal-watch.js';
import type { Connection, Dispatcher, Signal } from '../../../common/contract/dispatcher.js';
import { recordCalls } from '../../../common/contract/recording-proxy.js';

/** A real signal takes longer to add a listener, the more it has. */
const listeners = /* @__PURE__ */ new SignalWatch<() => void>((all) => all.forEach((listener) => listener()));

/** A signal that aborts when any of these signals does. */
function anyOf(signals: Signal[]): Signal {
  return {
    get aborted(): boolean {
      return signals.some(({ aborted }) => aborted);
    },
    addEventListener(_type, listener) {
      for (const signal of signals) listeners.add(signal, listener);
    },
    removeEventListener(_type, listener) {
      for (const signal of signals) listeners.delete(signal, listener);
    },
  };
}

/** A dispatcher whose commands go to the page of `connection`, and are withdrawn when `ended` aborts. */
export function instanceRelay(relay: Dispatcher, connection: () => Connection, ended: Signal): Dispatcher {
  /** Commands that share a signal are withdrawn in one message. */
  const combined = new WeakMap<Signal, Signal>();
  function signalFor(given: Signal | undefined): Signal {
    if (!given) return ended;
    if (!combined.has(given)) combined.set(given, anyOf([given, ended]));
    return combined.get(given)!;
  }

  const { proxy, dispatch } = recordCalls(({ feature, method }, args, given) => {
    const signal = signalFor(given.signal);
    const options = { ...given, to: given.to ?? connection(), signal };
    relay.proxy<Record<string, Callback>>({ name: feature }, options)[method]!(...args);
  });
  return { scope: relay.scope, proxy, dispatch, clearQueue: relay.clearQueue, flush: relay.flush };
}
