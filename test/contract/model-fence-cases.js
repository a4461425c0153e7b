// Nothing of the last user passes a reset, and no screen or toast is lost to a reload or to the end of an instance.
import { expect } from 'chai';
import { Toast } from '../support/features.js';
import { createModelRig } from '../support/model-rig.js';
import { range, until } from '../support/waiting.js';
import { closeGate, ended, openGate, statusOf } from './instances.js';
import { generator, holdingNothing, notesOf, work } from './long-work.js';
import { failureOf } from './settings-cases.js';

const reset = (rig) => rig.run(({ models }) => models.note.reset());
const reload = (rig, text) =>
  rig.run(({ models, notes }, text) => ((notes.text = text), models.note.reload()), text);
const codeOf = (promise) => failureOf(promise).then(({ code }) => code);
const save = (note) => note.call.run(String(({ notes }) => (notes.isSaved = true)));
const MAIL = generator(
  '{ notes }',
  'performance.now = () => 0; try { for (let n = 0; ; n++) yield n; } finally { delete performance.now; notes.hasEnded = true; }',
);

export const fenceCases = holdingNothing({
  async 'a call that waits for a factory at a reset rejects, and never runs'(rig) {
    await closeGate(rig);
    const code = codeOf(save(rig.noteOf(1)));
    await reset(rig);
    await openGate(rig);
    await rig.noteOf(1).ready();
    expect([await code, await notesOf(rig, 'isSaved')]).to.deep.equal(['closed', undefined]);
  },

  async 'so does a call that crosses the reset on its way, for an instance that is open or not'(rig) {
    await rig.noteOf('open').ready();
    const [, ...codes] = await Promise.all([
      reset(rig),
      ...['open', 'new'].map((key) => codeOf(save(rig.noteOf(key)))),
    ]);
    expect([codes, await notesOf(rig, 'isSaved')]).to.deep.equal([['closed', 'closed'], undefined]);
    expect(await save(rig.noteOf('open'))).to.equal(true);
  },

  async 'a call that resets still settles, and the call that waited behind it does not run'(rig) {
    await closeGate(rig);
    const signOut = async ({ models, pause }) => (models.note.reset(), await pause(1), 'signed out');
    const outcomes = Promise.all([work(rig.noteOf(1), signOut), codeOf(save(rig.noteOf(1)))]);
    await openGate(rig);
    expect(await outcomes).to.deep.equal(['signed out', 'closed']);
  },

  async 'a reset while the worker starts refuses nothing'(rig) {
    const told = [];
    const [, answer] = await Promise.all([
      reset(rig),
      work(
        rig.noteOf(1),
        (_, tell) => tell('early'),
        (text) => told.push(text),
      ),
    ]);
    expect([answer, told]).to.deep.equal([1, ['early']]);
  },

  async "a reset ends the old view-model's streams, with what was read ahead, and a reload does not"(rig) {
    for (const count of [3, 1010]) {
      const inbox = await work(rig.noteOf(count), MAIL);
      await reload(rig);
      for (const n of range(count)) expect((await inbox.next()).value).to.equal(n);
      await reset(rig);
      expect(await codeOf(inbox.next())).to.equal('closed');
      await until(() => rig.run(({ notes }) => notes.hasEnded && delete notes.hasEnded));
    }
  },

  async 'a stream that a method returns after the reset has ended before its first item'(rig) {
    await rig.noteOf(1).ready();
    const late = ({ models, notes }) => {
      models.note.reset();
      return new ReadableStream({
        start: (it) => it.enqueue('private'),
        cancel: () => void (notes.isCancelled = true),
      });
    };
    const reader = (await work(rig.noteOf(1), late)).getReader();
    expect([await codeOf(reader.read()), await notesOf(rig, 'isCancelled')]).to.deep.equal(['closed', true]);
  },

  async "after a reset, an open question rejects, and the call's functions no longer run"(rig) {
    const told = [];
    const outcome = work(
      rig.noteOf(1),
      async (_, ask, tell) => {
        const code = await ask().catch(({ code }) => code);
        tell('private');
        return [code, await ask().catch(({ code }) => code)];
      },
      () => (told.push('asked'), new Promise(() => {})),
      (text) => void told.push(text),
    );
    await until(() => told.length);
    await reset(rig);
    expect([await outcome, told]).to.deep.equal([['closed', 'closed'], ['asked']]);
  },

  async 'a command that has outlasted its worker is withdrawn by a later reset'(rig) {
    rig.listen();
    rig.noteOf(1).subscribe(() => {});
    await work(rig.noteOf(1), ({ toast }) => toast.show('private'));
    await rig.run(({ toast }) => toast.show('for anyone'));
    rig.host.close();
    rig.host.start();
    await reset(rig);
    rig.handle(Toast);
    await until(() => rig.log.length);
    expect([rig.log, rig.dropReasons()]).to.deep.equal([['for anyone'], ['aborted']]);
  },

  async "a call's commands run though its screen has gone, also the last of a flood"(rig) {
    rig.handle(Toast);
    const failToSave = async ({ toast, pause, range }, count) => {
      await pause(1);
      range(count).forEach((n) => toast.show(n));
      throw new Error('Offline');
    };
    for (const [key, count] of [...Array(10).fill(1), 1000].entries()) {
      await failureOf(work(rig.noteOf(key), failToSave, count));
      await until(() => statusOf(rig.noteOf(key)) === 'idle');
      expect(rig.log.splice(0)).to.deep.equal(range(count));
    }
  },

  async 'reloads that keep coming give up two runs of the factory, and the third serves the screen'(rig) {
    await closeGate(rig);
    const note = rig.noteOf(1);
    const read = () => note.call.run(String(({ store }) => store.getState().text));
    const [ready, early] = [note.ready().then(() => note.getState().text), read()];
    for (const n of range(10)) await reload(rig, `text ${n}`);
    const late = read();
    expect(await ended(rig)).to.deep.equal([true, true, false]);
    await rig.run(({ notes }) => void (notes.openThird = notes.open));
    await closeGate(rig);
    await rig.run(({ notes }) => notes.openThird());
    expect([await ready, await early]).to.deep.equal(['text 1', 'text 1']);
    // A screen that is about to mount must not suspend again.
    await reload(rig, 'latest');
    expect(statusOf(note)).to.equal('ready');
    await openGate(rig);
    expect([await late, note.getState().text]).to.deep.equal(['latest', 'latest']);
  },

  async 'a seed that one key has outlived still shows for another, unless there was a reset'(rig) {
    const noteOf = rig.host.family('note', { text: 'initial' }, { keepMs: 60_000 });
    const seed = { text: 'seeded' };
    await noteOf(1, { seed }).call.write('old');
    await rig.run(({ models }) => models.note.reload(1));
    expect([1, 2].map((key) => noteOf(key, { seed }).getState().text)).to.deep.equal(['initial', 'seeded']);
    await reset(rig);
    expect(noteOf(3, { seed }).getState().text).to.equal('initial');
  },
});

export const fenceTabCases = {
  async 'a call that was made before a missed reset rejects when its host has started again'(rig) {
    const other = createModelRig('SharedWorker', 'plain', rig.relay.scope);
    await Promise.all([other.lab.ready(), rig.noteOf(1).ready()]);
    rig.host.close();
    await reset(other);
    rig.host.start();
    expect([await codeOf(save(rig.noteOf(1))), await notesOf(rig, 'isSaved')]).to.deep.equal([
      'closed',
      undefined,
    ]);
    other.host.close();
  },
};
