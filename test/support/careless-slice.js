import { createSlice } from '@reduxjs/toolkit';

export const marksSlice = createSlice({
  name: 'marks',
  initialState: { marks: [] },
  reducers: { added: (state, { payload }) => void state.marks.push(payload) },
});
