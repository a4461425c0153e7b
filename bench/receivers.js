// The page's half of each way. Each calls `add(n, value)` for every command, and returns what must be kept.
import { createBirpc } from 'birpc';
import { newMessagePortRpcSession, RpcTarget } from 'capnweb';
import * as Comlink from 'comlink';
import { defineFeature, KRelay } from 'krelay';
import { connect, PortMessenger } from 'penpal';

export const receivers = {
  krelay(port, add, { scope, features = 1, unhandled, relayOptions }) {
    const relay = KRelay.create(scope, relayOptions);
    const impl = { add, ping: (answer) => answer() };
    for (let index = 0; index < features && !unhandled; index++)
      relay.register(defineFeature(`feature ${index}`), impl);
    relay.connect(port);
    return { relay, impl };
  },

  comlink: (port, add) => Comlink.expose({ add, ping() {} }, port),

  birpc: (port, add) =>
    createBirpc({ add }, { post() {}, on: (listener) => (port.onmessage = ({ data }) => listener(data)) }),

  penpal: (port, add) => connect({ messenger: new PortMessenger({ port }), methods: { add } }),

  capnweb(port, add) {
    class Target extends RpcTarget {
      add(n, value) {
        add(n, value);
      }
    }
    return newMessagePortRpcSession(port, new Target());
  },

  postMessage: (port, add) => (port.onmessage = ({ data }) => add(data[0], data[1])),

  floor: (port, add) =>
    (port.onmessage = ({ data }) => {
      for (let index = 0; index < data.length; index += 2) add(data[index], data[index + 1]);
    }),
};
