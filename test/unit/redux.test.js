// Redux forbids reading its store while a reducer runs.
import { configureStore } from '@reduxjs/toolkit';
import { expect, test } from 'vitest';
import { Toast } from '../support/features.js';
import { connectPair } from '../support/model-pair.js';

test.each(['a command', 'a function'])('a reducer may use %s, and its state arrives', async (way) => {
  const errors = [];
  let tell;
  const store = configureStore({
    reducer: (count = 0, { type }) => (type === 'add' ? (tell(count), count + 1) : count),
  });
  const viewModel = {
    store,
    add(passed) {
      tell = way === 'a command' ? worker.proxy(Toast).show : passed;
      for (let n = 0; n < 300; n++) store.dispatch({ type: 'add' });
    },
  };
  const { page, worker, channel, model } = connectPair(viewModel, { onError: (error) => errors.push(error) });
  page.handle(Toast);
  const added = model.call.add((count) => void page.log.push(count));
  await channel.drain();
  await added;
  await expect.poll(() => (page.clock.advance(0), page.log)).toEqual([...Array(300).keys()]);
  expect([model.getState(), errors, page.errors]).toEqual([300, [], []]);
});

test('a store that still cannot be read after the command is reported', async () => {
  const errors = [];
  let isBroken = false;
  const store = { getState: () => (isBroken ? JSON.parse('{') : 1), subscribe() {} };
  const { worker, channel } = connectPair({ store }, { onError: ({ cause }) => errors.push(cause.name) });
  await channel.drain();
  isBroken = true;
  worker.proxy(Toast).show();
  await channel.drain();
  expect(errors).toEqual(['SyntaxError']);
});
