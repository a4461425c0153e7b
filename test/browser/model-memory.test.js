// What the threads let go of, by real garbage collection.
import { expect, onTestFinished, test } from 'vitest';
import { WorkerLink } from '../../src/page/connection/worker-link.ts';
import { ended } from '../contract/instances.js';
import { MODEL_KINDS, withModelRig } from '../support/model-rig.js';
import { collectGarbage, range, until, untilCollected } from '../support/waiting.js';

test('rows that have left the state are collected, once many others have passed through', () =>
  withModelRig('Worker', async (rig) => {
    const showPage = (page) =>
      rig.run(({ store }, first) => {
        store.set({ rows: Array.from({ length: 1000 }, (_, index) => ({ id: first + index })) });
      }, page * 1000);
    await showPage(0);
    const references = [rig.lab.getState().rows, rig.lab.getState().rows[0]].map((part) => new WeakRef(part));
    for (const page of range(10)) await showPage(page + 1);
    await untilCollected(...references);
    expect(rig.lab.getState().rows[0]).toEqual({ id: 10_000 });
  }));

/** Whether the worker has let go of all that the test has noted there. */
const untilCollectedInWorker = (rig) =>
  rig.run(({ notes, untilCollected }) => untilCollected(...notes.references));

test('the worker follows a signal for as long as the page has it, though nothing else holds its copy', () =>
  withModelRig('Worker', async (rig) => {
    const listen = ({ notes }, signal) => {
      (notes.references ??= []).push(new WeakRef(signal));
      signal.onabort = () => (notes.reasons = [...(notes.reasons ?? []), signal.reason]);
    };
    const kept = new AbortController();
    await Promise.all(range(1000).map(() => rig.run(listen, new AbortController().signal)));
    await rig.run(listen, kept.signal);
    const countAlive = async ({ notes, collectGarbage }) => {
      await collectGarbage();
      return notes.references.filter((reference) => reference.deref()).length;
    };
    await until(async () => {
      await collectGarbage();
      return (await rig.run(countAlive)) === 1;
    });
    kept.abort('done');
    expect(await rig.run(({ notes }) => notes.reasons)).toEqual(['done']);
    await untilCollectedInWorker(rig);
  }));

test.each(MODEL_KINDS)(
  '%s: both threads let go of a call with functions, and of what those returned',
  (kind) =>
    withModelRig(kind, async (rig) => {
      const references = [];
      const noted = (value) => (references.push(new WeakRef(value)), value);
      const callOnce = (action) =>
        rig.run(
          action,
          noted(() => noted({})),
          noted(new AbortController().signal),
        );
      const NOTE =
        '(notes.references ??= []).push(new WeakRef(tell), new WeakRef(signal), new WeakRef(tell()));';
      await callOnce(`async ({ notes }, tell, signal) => { ${NOTE} await tell(); }`);
      const stream = await callOnce(
        `async function* ({ notes }, tell, signal) { ${NOTE} yield 1; yield 2; }`,
      );
      await stream.next();
      await stream.return();
      await rig.lab.call.echo();
      await Promise.all([untilCollected(...references), untilCollectedInWorker(rig)]);
      // The app still has the stream.
      expect([references.length, await stream.next()]).toEqual([7, { done: true, value: undefined }]);
    }),
);

test.each(MODEL_KINDS)('%s: a stream that the page has dropped ends, and lets go of its instance', (kind) =>
  withModelRig(kind, async (rig) => {
    const ENDLESS =
      'async function* ({ notes }) { try { for (;;) yield 1; } finally { notes.hasEnded = true; } }';
    await rig
      .noteOf(1)
      .call.run(ENDLESS)
      .then(() => {});
    await rig
      .noteOf(2)
      .call.run(ENDLESS)
      .then((stream) => stream.next());
    await until(() =>
      collectGarbage()
        .then(() => ended(rig))
        .then((both) => both.every(Boolean)),
    );
    expect(await rig.run(({ notes }) => notes.hasEnded)).toBe(true);
  }),
);

test('a stream is not collected while a read waits', () =>
  withModelRig('Worker', async (rig) => {
    const LATE = 'async function* ({ notes }) { yield await new Promise((go) => (notes.go = go)); }';
    const read = rig.run(LATE).then((stream) => stream.next());
    await until(() => rig.run(({ notes }) => !!notes.go));
    for (let round = 0; round < 3; round++) await collectGarbage();
    await rig.run(({ notes }) => notes.go('item'));
    expect(await read).toEqual({ done: false, value: 'item' });
  }));

test('a ReadableStream that the page has dropped is cancelled', () =>
  withModelRig('Worker', async (rig) => {
    await rig
      .run(({ notes }) => new ReadableStream({ cancel: () => (notes.isCancelled = true) }))
      .then(() => {});
    await until(() => collectGarbage().then(() => rig.run(({ notes }) => notes.isCancelled)));
  }));

test('the page lets go of its links from before the restarts of a SharedWorker that lives on', () =>
  withModelRig('SharedWorker', async (rig) => {
    const [links, { connect }] = [[], WorkerLink.prototype];
    WorkerLink.prototype.connect = function (...args) {
      links.push(new WeakRef(this));
      return connect.apply(this, args);
    };
    onTestFinished(() => void (WorkerLink.prototype.connect = connect));
    for (let count = 0; count < 5; count++) {
      rig.host.close();
      rig.host.start();
      await rig.lab.call.echo();
    }
    expect(links).toHaveLength(5);
    await untilCollected(...links.slice(0, -1));
  }));
