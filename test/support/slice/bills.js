// The slice of the random Redux programs, with the actions that it listens to.
import { configureStore, createAction, createAsyncThunk, createSlice } from '@reduxjs/toolkit';
import { createApi } from '@reduxjs/toolkit/query';
import { serveSlice } from 'krelay/redux';

export const left = createAction('auth/left');

/** Its argument has a function and a `FormData`. Neither can cross threads. */
export const load = createAsyncThunk('data/load', ({ fetchText }) => fetchText());

export const api = createApi({
  // As `fetchBaseQuery` does, it puts a `Request` and a `Response` into the action.
  baseQuery: (text) => ({ data: text, meta: { request: new Request('/'), response: new Response() } }),
  endpoints: (build) => ({ bill: build.query({ query: (text) => text }) }),
});

function add(state, { payload }) {
  if (payload.startsWith('bad')) throw new RangeError(`Refused ${payload}`);
  state.rows.push({ id: ++state.lastId, text: payload });
}

export const bills = createSlice({
  name: 'data',
  initialState: { rows: [], lastId: 0, loading: 0 },
  reducers: { added: add, shifted: (state) => void state.rows.shift() },
  extraReducers: (builder) =>
    builder
      .addCase(left, (state) => void (state.rows = []))
      .addCase(load.pending, (state) => void state.loading++)
      .addCase(load.fulfilled, (state, action) => void [add(state, action), state.loading--])
      .addMatcher(api.endpoints.bill.matchFulfilled, add),
});
export const { added, shifted } = bills.actions;

export const serveBills = () => serveSlice(configureStore({ reducer: bills.reducer }), bills.reducer);
