// An ordinary Redux slice, for a worker or for the page.
import { configureStore, createSlice } from '@reduxjs/toolkit';
import { serveSlice } from 'krelay/redux';

export const ledger = createSlice({
  name: 'data',
  initialState: { rows: [] },
  reducers: {
    added(state, { payload }) {
      if (payload === 'bad') throw new RangeError('No bad rows.');
      state.rows.push({ text: payload });
    },
  },
});
export const { added } = ledger.actions;

/** Its view-model, which starts with one row. `onAdded` hears of each later row, once the store has it. */
export function createLedger(onAdded = () => {}) {
  const store = configureStore({ reducer: ledger.reducer, preloadedState: { rows: [{ text: 'first' }] } });
  store.subscribe(() => onAdded(store.getState().rows.length));
  return serveSlice(store, ledger.reducer);
}
