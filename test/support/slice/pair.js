// A page's store and a worker's on one thread, over ports whose messages the test moves.
import { configureStore } from '@reduxjs/toolkit';
import { connectModels } from 'krelay/model';
import { exposeModels } from 'krelay/model/worker';
import { mirrorSlice, serveSlice } from 'krelay/redux';
import { onTestFinished } from 'vitest';
import { createWorkerRelay } from '../../../worker/relay.ts';
import { manualChannel, manualRelay } from '../manual-relay.js';
import { uniqueName } from '../rig.js';

/** A worker with that reducer, which any number of tabs may reach. */
export function createWorker(reducer, options) {
  const store = configureStore({ reducer, ...options });
  return { store, relay: createWorkerRelay('default'), viewModel: serveSlice(store, reducer) };
}

/** A tab whose host starts `tab.worker`, which the test may replace. */
export function createTab(worker, initialState) {
  const tab = { ...manualRelay(), worker };
  function start() {
    tab.channel = manualChannel();
    const { viewModel, relay } = tab.worker;
    const connection = exposeModels({ data: viewModel }, { relay, endpoint: tab.channel.worker });
    onTestFinished(() => connection.close());
    return tab.channel.page;
  }
  tab.host = connectModels(uniqueName(), start, { relay: tab.relay });
  onTestFinished(tab.host.close);
  // Node counts as a server, where a store starts no worker.
  tab.host.start();
  tab.model = tab.host.model('data', initialState);
  tab.mirror = mirrorSlice(tab.model);

  /** `wrap` puts a root reducer around the slice's. */
  tab.makeStore = ({ wrap = (reducer) => ({ data: reducer }), later = [], ...options } = {}) =>
    configureStore({
      reducer: wrap(tab.mirror.reducer),
      middleware: (usual) => usual({ serializableCheck: false }).prepend(tab.mirror.middleware).concat(later),
      ...options,
    });

  /** Moves all messages. It gives the result of `promise`, or its error. */
  tab.settle = async (promise) => {
    const outcome = Promise.resolve(promise).catch((error) => error);
    await tab.channel.drain();
    return outcome;
  };
  return tab;
}
