import { expose, proxy } from 'comlink';
import { checkpoint, exposeModels, family } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';

const range = (length) => Array.from({ length }, (_, index) => index);
const store = createStore(() => ({ rows: [] }));
const shared = createStore(() => ({ count: 0 }));
const waiting = [];

async function* countUp() {
  for (let n = 0; ; n++) yield n;
}

async function spin() {
  for (;;) {
    for (const end = performance.now() + 0.1; performance.now() < end;);
    await checkpoint();
  }
}

const jobs = {
  nothing() {},
  report: (count, onProgress) => range(count).forEach((n) => void onProgress(n)),
  async reportUntilAborted(onProgress, signal) {
    for (let n = 0; ; n++) {
      await checkpoint(signal);
      onProgress(n);
    }
  },
  startLoops: (count) => range(count).forEach(spin),
  items: () => (self.name === 'comlink' ? proxy(countUp()) : countUp()),
  startEditing(length) {
    const rows = range(length).map((id) => ({ id, customer: `Customer ${id}`, total: id * 1.5, edits: 0 }));
    store.setState({ rows });
    let turn = 0;
    setInterval(() => {
      rows[(++turn * 7919) % length].edits++;
      store.setState({ rows });
    }, 16);
  },
  async wait() {
    await checkpoint();
    await new Promise((resolve) => waiting.push(resolve));
  },
  countWaiting: () => waiting.length,
  release: () => waiting.splice(0).forEach((resolve) => resolve()),
  count: () => shared.setState(({ count }) => ({ count: count + 1 })),
  reload: (key) => screen.reload(key),
};

const screen = family((id) => ({ store: createStore(() => ({ id })), nothing() {} }));
const follower = family(() => ({ store: shared }));

if (self.name === 'comlink') expose(jobs);
else exposeModels({ jobs: { ...jobs, store }, screen, follower });
