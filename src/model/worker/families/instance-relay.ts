import type { Callback } from '../../../common/arguments/parcel.js';
import type { Connection, Dispatcher, Signal } from '../../../common/contract/dispatcher.js';
import { recordCalls } from '../../../common/contract/recording-proxy.js';
import { SENDER } from '../../../common/wire/channel.js';
import type { Sender } from '../../common/outdating.js';

/** A signal that aborts with any of these, and tells the page who sent its commands. */
function anyOf(signals: Signal[], sender: Sender): Signal & { [SENDER]: Sender } {
  return {
    [SENDER]: sender,
    get aborted(): boolean {
      return signals.some(({ aborted }) => aborted);
    },
    addEventListener(type, listener) {
      for (const signal of signals) signal.addEventListener(type, listener);
    },
    removeEventListener(type, listener) {
      for (const signal of signals) signal.removeEventListener(type, listener);
    },
  };
}

/** A dispatcher whose commands go to the page of `connection`, and are withdrawn when `ended` aborts. */
export function instanceRelay(
  relay: Dispatcher,
  connection: () => Connection,
  ended: Signal,
  sender: Sender,
): Dispatcher {
  const own = anyOf([ended], sender);
  const { proxy, dispatch } = recordCalls(({ feature, method }, args, given) => {
    const signal = given.signal ? anyOf([given.signal, ended], sender) : own;
    const options = { ...given, to: given.to ?? connection(), signal };
    relay.proxy<Record<string, Callback>>({ name: feature }, options)[method]!(...args);
  });
  return { scope: relay.scope, proxy, dispatch, clearQueue: relay.clearQueue, flush: relay.flush };
}
