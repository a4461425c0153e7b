import type { Callback } from '../../../common/arguments/parcel.js';
import type { Dispatcher, Signal } from '../../../common/contract/dispatcher.js';
import { recordCalls } from '../../../common/contract/recording-proxy.js';
import type { SessionContext } from '../state/outlet.js';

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

/** A dispatcher whose commands go to the session's page, and are withdrawn when `ended` aborts. */
export function instanceRelay(context: SessionContext, ended: Signal): Dispatcher {
  const { relay } = context;
  const { proxy, dispatch } = recordCalls(({ feature, method }, args, given) => {
    const signal = given.signal ? either(given.signal, ended) : ended;
    const options = { ...given, to: given.to ?? context.connection(), signal };
    relay.proxy<Record<string, Callback>>({ name: feature }, options)[method]!(...args);
  });
  return { scope: relay.scope, proxy, dispatch, clearQueue: relay.clearQueue, flush: relay.flush };
}
