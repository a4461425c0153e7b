// The page's state is frozen, holds all that an argument can, and can be handed back.
import { expect } from 'chai';
import { Line, Parcel } from '../support/classes.js';
import { Toast } from '../support/features.js';
import { range } from '../support/waiting.js';
import { statusOf } from './instances.js';
import { failureOf } from './settings-cases.js';

const setTodos = (rig) =>
  rig.run(({ store }) => store.set({ rows: ['a', 'b', 'c'].map((text) => ({ text, tags: [] })) }));
const indexOf = (rig, row) => rig.run(({ store }, row) => store.getState().rows.indexOf(row), row);

export const frozenCases = {
  async 'each edit of a state on the page throws, at any size'(rig) {
    for (const size of [1, 100]) {
      await rig.run(({ store, range, classes }, size) => {
        const rows = range(size).map((id) => ({ id }));
        const [set, map] = [new Set(rows), new Map(rows.entries())];
        const error = Object.assign(new Error('failed'), { details: { tries: [1] } });
        store.set({ rows, set, map, byId: { ...rows }, error, order: classes.makeOrder() });
      }, size);
      const { rows, set, map, byId, error, order } = rig.lab.getState();
      const edits = [
        () => (rig.lab.getState().query = 'typed'),
        () => (rows[0].id = -1),
        () => rows.push({}),
        () => (byId.extra = 1),
        () => delete byId[0],
        () => error.details.tries.pop(),
        () => (order.id = 0),
        ...['add', 'delete', 'clear'].map((name) => () => set[name](rows[0])),
        ...['set', 'delete', 'clear'].map((name) => () => map[name](0)),
      ];
      for (const edit of edits) expect(edit, String(edit)).to.throw(TypeError);
      expect(structuredClone([set.size, new Map(map).set(-1, 1).size, map])).to.deep.equal([
        size,
        size + 1,
        map,
      ]);
    }
  },

  async "a state has an array's named properties and holes, also when they change in place"(rig) {
    const CHANGES = [
      (rows) => (rows.columns = ['id']),
      (rows) => rows.unshift({ id: -1 }),
      (rows) => delete rows[1],
      (rows) => delete rows.columns,
      (rows) => (rows[1] = undefined),
      (rows) => [delete rows[1], (rows.extra = 1)],
      (rows) => (rows[1e9] = { id: 1e9 }),
    ];
    const describe = (rows) => [Array.isArray(rows), rows.length, Object.entries(rows)];
    for (const size of [2, 200]) {
      const rows = range(size).map((id) => ({ id }));
      await rig.run(({ store }, rows) => store.set({ rows }), rows);
      const last = rig.lab.getState().rows.at(-1);
      for (const change of CHANGES) {
        change(rows);
        await rig.run(`({ store }) => { (${change})(store.getState().rows); store.set({}); }`);
        expect(describe(rig.lab.getState().rows), String(change)).to.deep.equal(describe(rows));
      }
      expect(rig.lab.getState().rows[size]).to.equal(last);
    }
  },

  async 'a getter that throws spoils only its own member, and a restart still has a seed'(rig) {
    const note = rig.noteOf(1);
    note.subscribe(() => {});
    await note.call.run(`({ store, range }) => {
      const accountOf = (extra) => ({ ...extra, user: { name: 'Ann' }, get name() { return this.user.name; } });
      store.set({ rows: [accountOf(), accountOf({ ...range(100) })] });
    }`);
    const signIn = (user) =>
      note.call.run(
        '({ store }, user) => store.set({ rows: store.getState().rows.map((it) => Object.assign(it, { user })) })',
        user,
      );
    await signIn(null);
    const { rows } = note.getState();
    for (const account of rows) {
      expect(() => account.name).to.throw(TypeError);
      expect([{ ...account }.user, statusOf(note)]).to.deep.equal([null, 'ready']);
    }
    await signIn(null);
    expect(note.getState().rows).to.equal(rows);
    await signIn({ name: 'Bo' });
    expect(note.getState().rows.map(({ name }) => name)).to.deep.equal(['Bo', 'Bo']);
    await signIn(null);
    rig.host.close();
    rig.host.start();
    expect(await note.call.run('({ seed }) => seed.rows[0]')).to.deep.equal({ user: null });
  },

  async 'while a state cannot be sent the status says so, even if the next state is the last good one'(rig) {
    const note = rig.noteOf(1);
    for (const model of [rig.lab, note]) {
      await model.call.run('({ store }) => store.set({ mark: 1 })');
      const [state, statuses] = [model.getState(), []];
      model.status.subscribe(() => statuses.push(statusOf(model)));
      await model.call.run('({ store }) => store.set({ mark: Symbol() })');
      expect((await failureOf(model.ready())).message).to.contain('at .mark is a Symbol');
      await model.call.run('({ store }) => store.set({ mark: 1 })');
      await model.ready();
      expect([statuses, model.getState() === state, rig.errors.splice(0).length]).to.deep.equal([
        ['failed', 'ready'],
        true,
        1,
      ]);
    }
  },

  async 'a row that is handed back is the row, anywhere in the arguments, and also for another model'(rig) {
    await setTodos(rig);
    const { rows } = rig.lab.getState();
    const places = ({ store }, { deep: [first] }, set, map, all, bytes) => [
      ...[first, ...set, ...[...map].flat()].map((row) => store.getState().rows.indexOf(row)),
      all === store.getState().rows,
      bytes.length,
    ];
    const args = [
      { deep: [rows[0]] },
      new Set([rows[1]]),
      new Map([[rows[2], rows[0]]]),
      rows,
      new Uint8Array(2),
    ];
    expect(await rig.run(places, ...args)).to.deep.equal([0, 1, 2, 0, true, 2]);
    expect(await indexOf(rig, { ...rows[0] })).to.equal(-1);
    await rig.noteOf(1).call.run('(_, row) => void (row.done = true)', rows[1]);
    expect(await rig.run(({ store }) => store.getState().rows[1].done)).to.equal(true);
  },

  async 'a row is the row within an instance, the data of a conversion and an error'(rig) {
    await setTodos(rig);
    const [first, second, third] = rig.lab.getState().rows;
    const places = ({ store }, line, parcel, error, errors) =>
      [line.price, parcel.contents, error.cause, ...errors.errors].map((row) =>
        store.getState().rows.indexOf(row),
      );
    const args = [
      new Line(1, first),
      new Parcel(second),
      new Error('refused', { cause: third }),
      new AggregateError([first]),
    ];
    expect(await rig.run(places, ...args)).to.deep.equal([0, 1, 2, 0]);
  },

  async 'a row is the row as the answer of a function'(rig) {
    await setTodos(rig);
    const pickEach = ({ store }, pick) =>
      Promise.all([2, 0].map(async (at) => store.getState().rows.indexOf(await pick(at))));
    expect(await rig.run(pickEach, (at) => rig.lab.getState().rows[at])).to.deep.equal([2, 0]);
  },

  async 'a row is the row as the value of next()'(rig) {
    await setTodos(rig);
    const stream = await rig.run(async function* ({ store }) {
      return store.getState().rows.indexOf(yield);
    });
    await stream.next();
    expect(await stream.next(rig.lab.getState().rows[1])).to.deep.equal({ done: true, value: 1 });
  },

  async "a row is the row as an argument of a command's callback"(rig) {
    await setTodos(rig);
    const picker = { show: (onPick) => onPick({ picked: rig.lab.getState().rows[1] }) };
    rig.relay.register(Toast, picker, { owner: rig });
    const pick = ({ store, toast }) =>
      new Promise((resolve) => toast.show(({ picked }) => resolve(store.getState().rows.indexOf(picked))));
    expect(await rig.run(pick)).to.equal(1);
  },

  async 'a row from before a change in place is still the row, and one from before a restart is a copy'(rig) {
    await setTodos(rig);
    const versions = [];
    for (const text of ['x', 'y', 'z']) {
      versions.push(rig.lab.getState().rows[1]);
      await rig.run(({ store }, text) => [(store.getState().rows[1].text = text), store.set({})], text);
    }
    // So many pass through the state that both threads let go of the earlier versions.
    for (const round of range(5))
      await rig.run(
        ({ store, range }, round) => store.set({ others: range(2000).map((id) => ({ id, round })) }),
        round,
      );
    expect(await Promise.all(versions.map((row) => indexOf(rig, row)))).to.deep.equal([1, 1, 1]);
    rig.host.close();
    rig.host.start();
    await setTodos(rig);
    expect([await indexOf(rig, versions[0]), await rig.lab.call.echo(versions[0])]).to.deep.equal([
      -1,
      [{ text: 'b', tags: [] }],
    ]);
  },

  async 'what cannot be frozen is handed back too, unless the page has changed it'(rig) {
    await rig.run(({ store, classes: { Parcel, makeOrder } }) =>
      store.set({
        rows: [new Date(0), new Uint8Array(1), new Parcel('tea'), new Blob([]), new Error('no'), makeOrder()],
      }),
    );
    const { rows } = rig.lab.getState();
    const indexes = () => Promise.all(rows.map((row) => indexOf(rig, row)));
    expect(await indexes()).to.deep.equal([0, 1, 2, 3, 4, 5]);
    rows[0].setTime(1);
    rows[1][0] = 1;
    rows[2].contents = 'coffee';
    expect(await indexes()).to.deep.equal([-1, -1, -1, 3, 4, 5]);
    expect(await rig.lab.call.echo(rows[0], rows[2])).to.deep.equal([rows[0], rows[2]]);
  },
};
