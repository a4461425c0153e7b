// What the cases about families share.
import { whileReplaced } from '../support/storage.js';

/** For each instance that the worker has opened, whether it has ended. */
export const ended = (rig) =>
  rig.run(({ notes }) => (notes.opened ?? []).map(({ signal }) => signal.aborted));
export const statusOf = (model) => model.status.getState().status;
export const closeGate = (rig) =>
  rig.run(({ notes }) => void (notes.gate = new Promise((open) => (notes.open = open))));
export const openGate = (rig) => rig.run(({ notes }) => notes.open());
export const failWith = (rig, message) =>
  rig.run(({ notes }, message) => void (notes.failure = message && new Error(message)), message);

/** Runs `body` while timers of exactly `ms` wait for it. It gets those that are set, and a way to run them. */
export function withTimersOf(ms, body) {
  const held = new Map();
  let lastId = 0;
  const timers = {
    get count() {
      return held.size;
    },
    get lastId() {
      return lastId;
    },
    fire: () => [...held].forEach(([id, action]) => [held.delete(id), action()]),
  };
  const set = (real, action, delay) => (delay === ms ? (held.set(--lastId, action), lastId) : real());
  const clear = (real, id) => held.delete(id) || real();
  return whileReplaced(globalThis, 'setTimeout', set, () =>
    whileReplaced(globalThis, 'clearTimeout', clear, () => body(timers)),
  );
}
