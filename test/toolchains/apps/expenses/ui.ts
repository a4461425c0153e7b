import { createAction, createSlice, type PayloadAction } from '@reduxjs/toolkit';
import { imported } from './data';

export const signedOut = createAction('signedOut');

export const ui = createSlice({
  name: 'ui',
  initialState: { filter: '' },
  reducers: { filtered: (_, { payload }: PayloadAction<string>) => ({ filter: payload }) },
  extraReducers: (builder) => builder.addCase(imported, () => ({ filter: '' })),
});
export const { filtered } = ui.actions;
