// An app that takes no care of users. It keeps each mark that it is given, shows them all everywhere, and checks no signal.
import { configureStore } from '@reduxjs/toolkit';
import { exposeModels, family } from 'krelay/model/worker';
import { serveSlice } from 'krelay/redux';
import { KRelay } from 'krelay/worker';
import { marksSlice } from './careless-slice.js';
import { Toast } from './features.js';
import { createStore } from './lab-model.js';
import { pause, range } from './waiting.js';

const [scope, user] = self.name.split(' ');
const relay = KRelay.create(scope);
const known = new Set([Number(user)]);
const marks = () => [...known];

function createViewModel(dispatcher) {
  const store = createStore({ marks: marks(), typed: marks() });
  setInterval(() => [store.set({ marks: marks() }), relay.proxy(Toast).show(marks())], 5);
  return {
    store,
    async save(mark, delayMs, tell) {
      known.add(mark);
      await pause(delayMs);
      known.add(await tell(marks()));
      dispatcher.proxy(Toast).show(marks());
      return marks();
    },
    flood(tell) {
      for (const n of range(300)) [tell(marks()), relay.proxy(Toast).show(marks(), n)];
      store.set({ rows: range(30_000).map((id) => ({ id })) });
      return marks();
    },
    async type([mark]) {
      known.add(mark);
      await pause(50);
    },
    async *mail() {
      for (;;) yield marks();
    },
    crash: () => self.close(),
  };
}

const screen = family((_, { seed, relay: own }) => {
  for (const mark of seed?.marks ?? []) known.add(mark);
  return createViewModel(own);
});
const slice = serveSlice(configureStore({ reducer: marksSlice.reducer }), marksSlice.reducer);

exposeModels({ inbox: createViewModel(relay), screen, slice }, { relay });
new BroadcastChannel(scope).onmessage = () => self.close();
