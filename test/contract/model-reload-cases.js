// The worker says when data is out of date.
import { expect } from 'chai';
import { Toast } from '../support/features.js';
import { createModelRig } from '../support/model-rig.js';
import { range, until } from '../support/waiting.js';
import { closeGate, ended, failWith, openGate, statusOf } from './instances.js';
import { failureOf } from './settings-cases.js';

const INITIAL = { text: 'initial' };
const keptFamily = (rig) => rig.host.family('note', INITIAL, { keepMs: 60_000 });

/** From now on, the factory gives this text, unless it has a seed. */
const reload = (rig, text, key) =>
  rig.run(({ models, notes }, text, key) => [(notes.text = text), models.note.reload(key)].length, text, key);
const seeds = (rig) => rig.run(({ notes }) => notes.opened.map(({ seed }) => seed?.text));
const textOf = (note) => note.getState().text;

/** A screen that shows the note. It lists each text that it has shown since the note was written. */
async function show(note, text = 'old') {
  const texts = [];
  const leave = note.subscribe(() => texts.push(textOf(note)));
  await note.call.write(text);
  texts.length = 0;
  return Object.assign(texts, { leave });
}

export const reloadCases = {
  async 'reload runs the factory of a held instance again with no seed, and it shows its old state meanwhile'(
    rig,
  ) {
    const note = keptFamily(rig)(1, { seed: { text: 'seeded' } });
    const texts = await show(note);
    const ready = note.ready();
    await closeGate(rig);
    await reload(rig, 'new');
    await rig.run(({ notes }) => notes.opened[0].store.set({ text: 'from the old one' }));
    expect([textOf(note), statusOf(note), note.ready() === ready]).to.deep.equal(['old', 'ready', true]);
    await openGate(rig);
    await until(() => texts.length);
    expect([...texts]).to.deep.equal(['new']);
    expect([await ended(rig), await seeds(rig)]).to.deep.equal([
      [true, false],
      ['seeded', undefined],
    ]);
  },

  async 'reload ends an instance that is only kept, and leaves other keys alone'(rig) {
    const noteOf = keptFamily(rig);
    const [kept, other] = [noteOf({ page: 1, tag: 'a' }), noteOf({ page: 2 })];
    await Promise.all([kept.call.write('old'), other.call.write('other')]);
    await reload(rig, 'new', { tag: 'a', page: 1 });
    expect([statusOf(kept), textOf(kept), textOf(other)]).to.deep.equal(['idle', 'initial', 'other']);
    expect(await ended(rig)).to.deep.equal([true, false]);
    await kept.ready();
    expect(textOf(kept)).to.equal('new');
    const error = await failureOf(rig.run(({ models }) => models.note.reload(new Date())));
    expect(error.message).to.match(/key of an instance must be/);
  },

  async 'a screen that is yet to come waits for the reloaded state'(rig) {
    const note = keptFamily(rig)(1);
    await note.ready();
    await closeGate(rig);
    await reload(rig, 'new');
    const shown = note.ready().then(() => textOf(note));
    await openGate(rig);
    expect(await shown).to.equal('new');
  },

  async 'calls under way finish on the old view-model, and later ones wait for the new, in order'(rig) {
    const note = rig.noteOf(1);
    await show(note);
    const slow = note.call.run(
      String(async ({ notes, store }) => {
        await new Promise((finish) => (notes.finish = finish));
        store.set({ text: 'late' });
        return store.getState().text;
      }),
    );
    await closeGate(rig);
    const read = ({ store, notes }) => [store.getState().text, (notes.count = (notes.count ?? 0) + 1)];
    // The first of these cross the news of the reload on their way.
    const reloaded = reload(rig, 'new');
    const calls = range(3).map(() => note.call.run(String(read)));
    await reloaded;
    calls.push(note.call.run(String(read)));
    await rig.run(({ notes }) => notes.finish());
    expect([await slow, textOf(note)]).to.deep.equal(['late', 'old']);
    await openGate(rig);
    expect(await Promise.all(calls)).to.deep.equal(range(4).map((index) => ['new', index + 1]));
    expect(await ended(rig)).to.deep.equal([true, false]);
  },

  async 'the last reload wins, and a pending ready() and a waiting call get that one'(rig) {
    await closeGate(rig);
    const note = rig.noteOf(1);
    const texts = [];
    note.subscribe(() => texts.push(textOf(note)));
    const outcomes = [
      note.ready().then(() => textOf(note)),
      note.call.run(String(({ store }) => store.getState().text)),
    ];
    await rig.run(({ notes }) => void (notes.openFirst = notes.open));
    await closeGate(rig);
    await reload(rig, 'second');
    await Promise.all([reload(rig, 'third'), reload(rig, 'last')]);
    await ended(rig);
    await rig.run(({ notes }) => notes.openFirst());
    expect(statusOf(note)).to.equal('starting');
    await openGate(rig);
    expect([await Promise.all(outcomes), texts]).to.deep.equal([['last', 'last'], ['last']]);
    expect((await ended(rig)).filter((hasEnded) => !hasEnded)).to.have.length(1);
  },

  async 'a method may reload its own instance, and its commands still run'(rig) {
    const note = rig.noteOf(1);
    await show(note);
    await note.call.run(
      String(({ toast, models }) => [toast.show(1), models.note.reload(1), toast.show(2)].length),
    );
    await ended(rig);
    rig.handle(Toast);
    await until(() => rig.log.length === 2);
  },

  async 'a reload that fails is heard of, and the old state is no seed for a retry'(rig) {
    const note = rig.noteOf(1);
    await show(note);
    await failWith(rig, 'Deleted');
    await reload(rig, 'new');
    await until(() => statusOf(note) === 'failed');
    expect(rig.errors.splice(0).map(({ cause }) => cause.message)).to.deep.equal(['Deleted']);
    expect((await failureOf(note.ready())).message).to.equal('Deleted');
    await failWith(rig, undefined);
    note.retry();
    await note.ready();
    expect(textOf(note)).to.equal('new');
  },

  async 'only a call that waits for the new view-model counts as hearing of its failure'(rig) {
    const note = rig.noteOf(1);
    await show(note);
    await failWith(rig, 'Deleted');
    const [, error] = await Promise.all([reload(rig), failureOf(note.call.write('new'))]);
    expect([error.message, rig.errors]).to.deep.equal(['Deleted', []]);
    await failWith(rig, undefined);
    await reload(rig);
    const slow = note.call.run(String(({ notes }) => new Promise((finish) => (notes.finish = finish))));
    await failWith(rig, 'Deleted');
    await reload(rig);
    await until(() => rig.errors.pop());
    await Promise.all([rig.run(({ notes }) => notes.finish()), slow]);
  },

  async 'a reload mends an instance that has failed'(rig) {
    await failWith(rig, 'Not signed in');
    const note = rig.noteOf(1);
    note.subscribe(() => {});
    await failureOf(note.ready());
    await failWith(rig, undefined);
    await reload(rig, 'new');
    await note.ready();
    expect(textOf(note)).to.equal('new');
  },

  async "a seed from before a reload is ignored when a router's cache gives it again"(rig) {
    const noteOf = keptFamily(rig);
    const seed = { text: 'cached' };
    await noteOf(1, { seed }).call.write('old');
    await reload(rig, 'new');
    expect(textOf(noteOf(1, { seed }))).to.equal('initial');
    expect(textOf(noteOf(1, { seed: { text: 'fresh' } }))).to.equal('fresh');
  },

  async 'a seed that crosses a reload on its way does not reach the factory'(rig) {
    await rig.lab.call.echo();
    const isReloaded = reload(rig, 'new');
    const note = keptFamily(rig)(1, { seed: { text: 'stale' } });
    await Promise.all([isReloaded, note.ready()]);
    expect([textOf(note), await seeds(rig)]).to.deep.equal(['new', [undefined]]);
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

  async 'a seed that one key has outlived still shows for another'(rig) {
    const noteOf = rig.host.family('note', { text: 'initial' }, { keepMs: 60_000 });
    const seed = { text: 'seeded' };
    await noteOf(1, { seed }).call.write('old');
    await rig.run(({ models }) => models.note.reload(1));
    expect([1, 2].map((key) => noteOf(key, { seed }).getState().text)).to.deep.equal(['initial', 'seeded']);
  },

  async 'a later command finds that the page has acted on a reload'(rig) {
    const noteOf = keptFamily(rig);
    const texts = await show(noteOf('held'));
    await noteOf('kept').call.write('old');
    await closeGate(rig);
    rig.handle(Toast, { show: () => rig.log.push([textOf(noteOf('kept')), ...texts]) });
    await rig.run(({ models, toast }) => [models.note.reload(), toast.show()].length);
    await until(() => rig.log.length === 1);
    expect(rig.log).to.deep.equal([['initial']]);
  },

  async 'a state that is out of date is no seed after a restart'(rig) {
    const note = rig.noteOf(1);
    await show(note);
    await closeGate(rig);
    await reload(rig);
    rig.host.close();
    rig.story = 'another';
    rig.host.start();
    await note.ready();
    expect(await seeds(rig)).to.deep.equal([undefined]);
  },
};

/** Leaves the page, as if for the back/forward cache, has the worker do something unheard, and returns. */
async function whileAway(rig, action) {
  dispatchEvent(new Event('pagehide'));
  await failureOf(rig.run(action));
  dispatchEvent(new Event('pageshow'));
  await rig.lab.call.echo();
}

/** Only a worker that outlives its page has these. */
export const awayCases = {
  async 'a tab that has missed a reload gives no seed when it returns'(rig) {
    const note = keptFamily(rig)(1);
    const texts = await show(note);
    await whileAway(rig, ({ models }) => models.note.reload());
    await note.call.run('() => {}');
    expect([[...texts], await seeds(rig)]).to.deep.equal([[''], [undefined, undefined]]);
    await note.call.write('new');
    await whileAway(rig, () => {});
    await note.ready();
    expect(textOf(note)).to.equal('new');
  },

  async 'a call that a tab makes while it leaves still runs after a reload'(rig) {
    const note = rig.noteOf(1);
    await show(note);
    dispatchEvent(new Event('pagehide'));
    const save = String(({ notes }) => (notes.isSaved = true));
    await Promise.all([reload(rig), note.call.run(save)].map(failureOf));
    dispatchEvent(new Event('pageshow'));
    expect(await rig.run(({ notes }) => notes.isSaved)).to.equal(true);
  },

  async 'a tab that has missed the reload of one key keeps the others, unless there were very many'(rig) {
    const notes = [1, 2].map((key) => rig.noteOf(key));
    const textsAfter = async (action) => {
      await whileAway(rig, action);
      await Promise.all(notes.map((note) => note.ready()));
      return notes.map(textOf);
    };
    await Promise.all(notes.map((note) => show(note)));
    expect(await textsAfter(({ models }) => models.note.reload(1))).to.deep.equal(['', 'old']);
    const reloadMany = ({ models, range }) => range(1000).forEach((key) => models.note.reload(key + 2));
    expect(await textsAfter(reloadMany)).to.deep.equal(['', '']);
    expect(await rig.run(({ models }) => models.note.invalidations.length)).to.be.at.most(100);
  },
};

export const tabCases = {
  async 'a reload acts in every tab, and a family keeps no tab that has gone'(rig) {
    const other = createModelRig('SharedWorker', 'plain', rig.relay.scope);
    const texts = await show(keptFamily(other)(1));
    await reload(rig, 'new');
    await until(() => texts.includes('new'));
    expect([...texts]).to.deep.equal(['new']);
    other.host.close();
    await until(() => rig.run(({ models }) => models.note.reloader.followers.size === 1));
  },
};
