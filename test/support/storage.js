// Ways to look at a store from outside, and to stage its faults.
import { openDB } from 'idb';
import { remoteControl } from './remote-control.js';
import { startWorker } from './rig.js';
import { range } from './waiting.js';

export async function raw(name, action, format = 2, upgrade) {
  const database = await openDB(`krelay-settings:${name}`, format, { upgrade });
  try {
    return await action(database);
  } finally {
    database.close();
  }
}

export const commitsOf = (name) => raw(name, (database) => database.getAll('log'));

/** Every value that the database holds for a key, oldest first. */
export async function storedValues(name, key) {
  const changes = (await commitsOf(name)).flatMap((commit) => commit.changes);
  return changes.filter((change) => change.key === key).map((change) => change.value);
}

/** Runs `action` with a method of the platform replaced. */
export async function whileReplaced(prototype, method, replace, action) {
  const original = prototype[method];
  prototype[method] = function (...args) {
    return replace.call(this, () => original.apply(this, args), ...args);
  };
  try {
    return await action();
  } finally {
    prototype[method] = original;
  }
}

export async function withWorkers(count, body) {
  const workers = range(count).map(() => startWorker('settings'));
  try {
    await body(workers.map(remoteControl), workers);
  } finally {
    for (const worker of workers) worker.terminate();
  }
}
