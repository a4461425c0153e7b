import { checkpoint, exposeModels, family } from 'krelay/model/worker';
import { defineFeature, KRelay } from 'krelay/worker';
import { createStore } from 'zustand/vanilla';
import { add, createList, finish } from '../test/support/store-libraries.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const log = KRelay.proxy(defineFeature('log'));

function work(ms) {
  for (const end = performance.now() + ms; performance.now() < end;);
}

/** A list whose store is made first, so that the mirror can be measured apart from it. */
let prepared;

const list = family(({ library, length }) => {
  const { adapt, apply } = prepared ?? createList(library, length);
  return {
    store: adapt(),
    edit: (index) => void apply(finish(index)),
    async load(count, rowMs, onProgress, signal) {
      for (let id = 0; id < count; id++) {
        await checkpoint(signal);
        work(rowMs);
        apply(add(id));
        onProgress?.(id / count);
      }
    },
  };
});

const store = createStore(() => ({ rows: [] }));
const jobs = {
  store,
  /** Makes a list, and reads all of it once, as Vue makes its proxies only then. Returns how long that has taken. */
  prepare(library, length) {
    const startedAt = performance.now();
    prepared = createList(library, length);
    JSON.stringify(prepared.source);
    return performance.now() - startedAt;
  },
  followPrepared() {
    const startedAt = performance.now();
    prepared.adapted = prepared.adapt();
    prepared.adapted.subscribe(() => {});
    prepared.adapted.getState();
    return performance.now() - startedAt;
  },
  async report(onProgress, signal, length = 0) {
    for (let n = 0; ; n++) {
      await checkpoint(signal);
      onProgress(n, String(n).padEnd(length));
    }
  },
  flood(onProgress) {
    for (const round of range(8)) {
      for (const n of range(400)) [log.line(n), onProgress(n)];
      store.setState({ rows: range(50_000).map((id) => ({ id, round })) });
    }
  },
};

exposeModels({ list, jobs });
