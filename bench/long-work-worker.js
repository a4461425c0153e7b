import { expose, proxy } from 'comlink';
import { checkpoint, exposeModels } from 'krelay/model/worker';

async function* countTo(count) {
  for (let n = 0; n < count; n++) yield n;
}

async function* countInArrays(count) {
  for (let first = 0; first < count; first += 1000) yield Array.from({ length: 1000 }, (_, n) => first + n);
}

const jobs = {
  report(count, onProgress) {
    for (let n = 0; n < count; n++) onProgress(n);
  },
  items: (count) => (self.name === 'comlink' ? proxy(countTo(count)) : countTo(count)),
  arrays: countInArrays,

  /** The time for each, in µs. It includes the `await`, and the few checkpoints that yield. */
  async checkpoints(count, signal) {
    const startedAt = performance.now();
    for (let n = 0; n < count; n++) await checkpoint(signal);
    return ((performance.now() - startedAt) * 1000) / count;
  },
};

if (self.name === 'comlink') expose(jobs);
else exposeModels({ jobs });
