import { createSlice, type PayloadAction } from '@reduxjs/toolkit';

interface Expense {
  id: number;
  name: string;
  amount: number;
}

const initialState = { expenses: [] as Expense[], total: 0, lastId: 0 };

function add(state: typeof initialState, name: string, amount: number) {
  state.expenses.push({ id: ++state.lastId, name, amount });
  state.total += amount;
}

export const data = createSlice({
  name: 'data',
  initialState,
  reducers: {
    added: (state, { payload }: PayloadAction<Omit<Expense, 'id'>>) =>
      add(state, payload.name, payload.amount),
    imported(state, { payload }: PayloadAction<string>) {
      for (const [name, amount] of payload.split('\n').map((line) => line.split(',')))
        add(state, name, Number(amount));
    },
    removed(state, { payload }: PayloadAction<number>) {
      state.expenses = state.expenses.filter(({ id }) => id !== payload);
      state.total = state.expenses.reduce((sum, { amount }) => sum + amount, 0);
    },
  },
});
export const { added, imported, removed } = data.actions;
