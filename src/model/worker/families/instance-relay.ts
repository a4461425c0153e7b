import type { Callback } from '../../../common/arguments/parcel.js';
import type { Connection, Dispatcher, Signal } from '../../../common/contract/dispatcher.js';
import { recordCalls } from '../../../common/contract/recording-proxy.js';

function either(first: Signal, second: Signal): Signal {
  return {
    get aborted(): boolean {
      return first.aborted || second.aborted;
    },
    addEventListener(type, listener) {
      first.addEventListener(type, listener);
      second.addEventListener(type, listener);
    },
    removeEventListener(type, listener) {
      first.removeEventListener(type, listener);
      second.removeEventListener(type, listener);
    },
  };
}

/** A dispatcher whose commands go to the page of `connection`, and are withdrawn when `ended` aborts. */
export function instanceRelay(relay: Dispatcher, connection: () => Connection, ended: Signal): Dispatcher {
  const { proxy, dispatch } = recordCalls(({ feature, method }, args, given) => {
    const signal = given.signal ? either(given.signal, ended) : ended;
    const options = { ...given, to: given.to ?? connection(), signal };
    relay.proxy<Record<string, Callback>>({ name: feature }, options)[method]!(...args);
  });
  return { scope: relay.scope, proxy, dispatch, clearQueue: relay.clearQueue, flush: relay.flush };
}
