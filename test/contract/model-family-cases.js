import { expect } from 'chai';
import { Toast } from '../support/features.js';
import { pause, range, until } from '../support/waiting.js';
import { closeGate, ended, openGate, statusOf } from './instances.js';
import { failureOf } from './settings-cases.js';

export const familyCases = {
  async 'equal keys give one model, which opens nothing, and the factory gets the key as it was'(rig) {
    const key = { page: 1, tags: ['a'] };
    const note = rig.noteOf(key);
    key.tags.push('b');
    expect(rig.noteOf({ tags: ['a'], page: 1 })).to.equal(note);
    expect(rig.noteOf({ tags: ['a'], page: 1, sort: undefined })).to.equal(note);
    expect(new Set([1, '1', 1n, [1], { 0: 1 }, null, undefined].map((key) => rig.noteOf(key))).size).to.equal(
      7,
    );
    for (const bad of [new Date(), () => {}, Symbol(), [new Map()]]) {
      expect(() => rig.noteOf(bad))
        .to.throw(/key of an instance must be/)
        .with.property('code', 'invalid-argument');
    }
    expect(rig.starts).to.equal(0);
    await note.ready();
    expect(note.getState().key).to.deep.equal({ page: 1, tags: ['a'] });
  },

  async 'calls wait for the factory, in order, and hold the instance'(rig) {
    await closeGate(rig);
    const note = rig.noteOf(1);
    const calls = range(20).map((n) =>
      note.call.run(
        String(({ notes }, n) => (notes.order ??= []).push(n)),
        n,
      ),
    );
    await rig.run(({ pause }) => pause(30));
    expect(statusOf(note)).to.equal('starting');
    await openGate(rig);
    expect(await Promise.all(calls)).to.deep.equal(range(20).map((n) => n + 1));
    await until(async () => (await ended(rig))[0]);
  },

  async 'an instance ends keepMs after its last subscriber, unless it is used again before'(rig) {
    const note = rig.host.family('note', undefined, { keepMs: 60_000 })(1);
    await note.call.write('kept');
    await pause(30);
    const unsubscribe = note.subscribe(() => {});
    rig.host.family('note', undefined, { keepMs: 20 });
    await rig.run(({ pause }) => pause(60));
    expect(note.getState().text).to.equal('kept');
    expect(await ended(rig)).to.deep.equal([false]);
    unsubscribe();
    await until(() => statusOf(note) === 'idle');
    expect(note.getState()).to.equal(undefined);
    expect(await rig.run(({ notes }) => notes.opened[0].store.listeners.size)).to.equal(0);
    await note.ready();
    expect(note.getState().text).to.equal('');
  },

  async 'the commands of an instance that still wait are withdrawn at its end'(rig) {
    rig.listen();
    const send = ({ toast, relay }) => {
      toast.show('stale');
      relay
        .proxy({ name: 'toast' }, { signal: new AbortController().signal })
        .show('with a signal of its own');
    };
    await rig.noteOf(1).call.run(String(send));
    await until(() => rig.dropReasons().length === 2);
    expect(rig.dropReasons()).to.deep.equal(['aborted', 'aborted']);
    expect(rig.relay.getPendingCount(Toast)).to.equal(0);
  },

  async "an instance's command comes after its state"(rig) {
    const note = rig.noteOf(1);
    note.subscribe(() => {});
    rig.handle(Toast, { show: (count) => rig.log.push(note.getState().count >= count) });
    await note.call.run(
      String(({ store, toast, range }) =>
        range(500).forEach((count) => [store.set({ count }), toast.show(count)]),
      ),
    );
    await until(() => rig.log.length === 500);
    expect(rig.log).not.to.include(false);
  },

  async "so does a command that its store's own subscriber sends by the worker's relay"(rig) {
    const note = rig.noteOf(1);
    note.subscribe(() => {});
    await note.ready();
    const kinds = [];
    (rig.endpoint.port ?? rig.endpoint).addEventListener('message', ({ data: { message } }) =>
      kinds.push(message.body?.kind ?? message.kind),
    );
    await rig.run(async ({ notes, toast, pause }) => {
      const { store } = notes.opened[0];
      const mirrors = [...store.listeners];
      store.listeners.clear();
      for (const listener of [() => toast.show(), ...mirrors]) store.subscribe(listener);
      await pause(10);
      store.set({ text: 'new' });
    });
    expect(kinds.filter((kind) => kind === 'state' || kind === 'batch')).to.deep.equal(['state', 'batch']);
  },

  async 'an instance can end while its factory runs, and nothing of it reaches the next'(rig) {
    await closeGate(rig);
    const note = rig.noteOf(1, { seed: { text: 'old' } });
    note.subscribe(() => {})();
    await until(async () => (await ended(rig))[0]);
    const texts = [];
    note.subscribe(() => texts.push(note.getState().text));
    await openGate(rig);
    await note.ready();
    await rig.run(({ notes }) => notes.opened[0].store.set({ text: 'from the old one' }));
    expect(texts).to.deep.equal(['']);
    expect(await ended(rig)).to.deep.equal([true, false]);
  },

  async 'a factory that throws fails its instance alone, until retry()'(rig) {
    const [good, bad] = [rig.noteOf(1), rig.noteOf(2)];
    good.subscribe(() => {});
    await good.ready();
    await rig.run(
      ({ notes }) => void (notes.failure = Object.assign(new Error('No such note'), { status: 404 })),
    );
    bad.subscribe(() => {});
    const first = bad.ready();
    for (const pending of [first, bad.call.write('early')].map(failureOf)) {
      expect(await pending).to.include({ message: 'No such note', status: 404 });
    }
    expect(await failureOf(bad.call.write('late'))).to.equal(bad.status.getState().error);
    expect(bad.ready()).to.equal(first);
    expect(statusOf(good)).to.equal('ready');
    expect(await ended(rig)).to.deep.equal([false, false]);
    await rig.run(({ notes }) => void delete notes.failure);
    bad.retry();
    await bad.ready();
    expect(await ended(rig)).to.deep.equal([false, true, false]);
  },

  async 'a seed shows until the state arrives, the factory gets it, and an open instance ignores it'(rig) {
    const seed = { text: 'seeded' };
    const note = rig.noteOf(1, { seed });
    note.subscribe(() => {});
    expect(note.getState()).to.equal(seed);
    await note.ready();
    rig.noteOf(1, { seed: { text: 'late' } });
    expect(note.getState()).to.deep.equal({ key: 1, text: 'seeded', rows: [] });
    expect(note.getInitialState()).to.equal(seed);
  },

  async 'after a restart, held instances open again with their last state, and others do not'(rig) {
    const noteOf = rig.host.family('note', undefined, { keepMs: 60_000 });
    const [held, loose] = [noteOf('held'), noteOf('loose')];
    held.subscribe(() => {});
    await Promise.all([held.call.write('unsaved'), loose.call.write('unused')]);
    const first = held.ready();
    rig.host.close();
    expect(held.status.getState()).to.deep.equal(rig.host.getState());
    rig.story = 'another';
    rig.host.start();
    expect(held.ready()).not.to.equal(first);
    await held.ready();
    expect(held.getState().text).to.equal('unsaved');
    expect(await rig.run(({ notes }) => notes.opened.map(({ key }) => key))).to.deep.equal(['held']);
  },

  async 'model() of a family, and the reverse, say what to write'(rig) {
    expect((await failureOf(rig.host.model('note').ready())).message).to.match(/Write family\('note'\)/);
    expect((await failureOf(rig.host.family('lab')(1).ready())).message).to.match(/write model\('lab'\)/);
    expect(rig.errors.splice(0)).to.have.length(1);
  },
};
