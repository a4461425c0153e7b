// The worker's half of each way. Each resolves to `send(n, value, transfers)`, and perhaps a `finish()`.
import { createBirpc } from 'birpc';
import { newMessagePortRpcSession } from 'capnweb';
import * as Comlink from 'comlink';
import { defineFeature, KRelay, transfer } from 'krelay/worker';
import { connect, PortMessenger } from 'penpal';

const FLOOR_BATCH = 1000;

export const senders = {
  krelay(port, { scope, features = 1, priorities, coalesce }) {
    const relay = KRelay.create(scope);
    const all = Array.from({ length: features }, (_, index) => defineFeature(`feature ${index}`));
    const options = coalesce ? [{ coalesce }] : priorities?.map((priority) => ({ priority }));
    relay.connect(port);
    return relay.flush().then(() => ({
      send(n, value, transfers) {
        if (transfers) transfer(value, transfers);
        relay.dispatch(all[n % features], (it) => it.add(n, value), options?.[n % options.length]);
      },
      ask: () => new Promise((answer) => relay.dispatch(all[0], (it) => it.ping(answer))),
      flush: relay.flush,
    }));
  },

  // The method's proxy is made once, and no call is awaited.
  comlink(port) {
    const { add, ping } = Comlink.wrap(port);
    return {
      send: (n, value, transfers) => add(n, transfers ? Comlink.transfer(value, transfers) : value),
      ask: () => ping(),
    };
  },

  birpc(port) {
    const rpc = createBirpc({}, { post: (data) => port.postMessage(data), on() {}, eventNames: ['add'] });
    return { send: rpc.add.asEvent };
  },

  async penpal(port) {
    const { add } = await connect({ messenger: new PortMessenger({ port }) }).promise;
    return { send: (n, value) => add(n, value) };
  },

  // A call whose result is never awaited is not answered.
  capnweb(port) {
    const remote = newMessagePortRpcSession(port);
    return { send: (n, value) => remote.add(n, value) };
  },

  postMessage: (port) => ({ send: (n, value, transfers) => port.postMessage([n, value], transfers) }),

  floor(port) {
    let batch = [];
    const finish = () => [port.postMessage(batch), (batch = [])];
    return { send: (n, value) => batch.push(n, value) >= 2 * FLOOR_BATCH && finish(), finish };
  },
};
