import { createSelector } from '@reduxjs/toolkit';
import { useDispatch, useSelector } from 'react-redux';
import { added, imported, removed } from './data';
import type { AppStore, RootState } from './store';
import { filtered, signedOut } from './ui';

type Dispatch = AppStore['dispatch'];

const selectShown = createSelector(
  [(state: RootState) => state.data.expenses, (state: RootState) => state.ui.filter],
  (expenses, filter) => expenses.filter(({ name }) => name.includes(filter)).slice(0, 20),
);

const importFile = (file: File) => async (dispatch: Dispatch) => void dispatch(imported(await file.text()));

export function App() {
  const dispatch = useDispatch<Dispatch>();
  const shown = useSelector(selectShown);
  const total = useSelector((state: RootState) => state.data.total);
  const filter = useSelector((state: RootState) => state.ui.filter);
  return (
    <main>
      <h1>Total: {total}</h1>
      <button onClick={() => dispatch(added({ name: 'Tea', amount: 40 }))}>Add tea</button>
      <button onClick={() => dispatch(signedOut())}>Sign out</button>
      <input
        aria-label="Import"
        type="file"
        onChange={({ target }) => dispatch(importFile(target.files![0]))}
      />
      <input aria-label="Filter" value={filter} onChange={({ target }) => dispatch(filtered(target.value))} />
      <ul>
        {shown.map(({ id, name }) => (
          <li key={id} onClick={() => dispatch(removed(id))}>
            {id}. {name}
          </li>
        ))}
      </ul>
    </main>
  );
}
