import { expect } from 'chai';
import { Toast } from '../support/features.js';
import { range, until } from '../support/waiting.js';

export const stateCases = {
  async 'a command runs with a date, a map, an error, undefined or a callback, and if it is not sticky'(rig) {
    rig.handle(Toast);
    await rig.run(({ toast, relay, notes }) => {
      notes.sent = { at: new Date(1) };
      for (const value of [notes.sent, new Map([[1, 2]]), new TypeError('no'), undefined]) toast.show(value);
      toast.show((answer) => (notes.answer = answer));
      relay.proxy({ name: 'toast' }, { sticky: false }).show('now');
    });
    await until(() => rig.log.length === 6);
    const [dated, map, error, nothing, callback, text] = rig.log;
    expect([dated, map, nothing, text]).to.deep.equal([
      { at: new Date(1) },
      new Map([[1, 2]]),
      undefined,
      'now',
    ]);
    expect(error).to.be.instanceOf(TypeError);
    dated.at.setTime(2);
    callback(new Set([3]));
    expect(await rig.run(({ notes }) => [notes.sent.at, notes.answer])).to.deep.equal([
      new Date(1),
      new Set([3]),
    ]);
  },

  async 'the page holds only states that the store had, and at last its latest'(rig) {
    const seen = [];
    rig.lab.subscribe(() => seen.push(rig.lab.getState()));
    await rig.run(({ store }) => {
      for (let count = 1; count <= 5000; count++) store.set({ count, rows: [count, { count }] });
    });
    await until(() => seen.at(-1).count === 5000);
    for (const { count, rows } of seen) expect(rows).to.deep.equal(count ? [count, { count }] : []);
  },

  async 'a command and a settled call come after all state that was set before them'(rig) {
    let notified;
    rig.lab.subscribe(() => (notified = rig.lab.getState().count));
    rig.handle(Toast, { show: (count) => rig.log.push(notified >= count) });
    for (const round of range(10)) {
      const count = await rig.run(({ store, toast }, from) => {
        for (let count = from; count < from + 300; count++) {
          store.set({ count });
          if (count % 7 === 0) toast.show(count);
        }
        return store.getState().count;
      }, round * 300);
      expect(rig.lab.getState().count).to.equal(count);
    }
    await until(() => rig.log.length === Math.ceil(3000 / 7));
    expect(rig.log).not.to.include(false);
  },

  async "so does a command that the store's own subscriber sends"(rig) {
    rig.handle(Toast, { show: () => rig.log.push(rig.lab.getState().count) });
    void rig
      .run(({ store, toast, block }) => {
        const mirrors = [...store.listeners];
        store.listeners.clear();
        for (const listener of [() => [toast.show(), block(300)], ...mirrors]) store.subscribe(listener);
        store.set({ count: 1 });
      })
      .catch(() => {});
    await until(() => rig.log.length);
    expect(rig.log).to.deep.equal([1]);
  },

  async 'a flood of changes and commands costs a few notifications a frame'(rig) {
    await rig.lab.call.echo();
    const counts = [0];
    let [frame, turn] = [0, 0];
    // Where frames do not come, the page paces itself by a timer.
    const nextTurn = () => {
      [cancelAnimationFrame(frame), clearTimeout(turn), counts.push(0)];
      [frame, turn] = [requestAnimationFrame(nextTurn), setTimeout(nextTurn, 50)];
    };
    nextTurn();
    // One notification is owed before each turn of commands, and turns come more often than frames where those stall.
    let isOwed = false;
    let heard;
    rig.lab.subscribe(() => [
      counts[counts.length - 1]++,
      (isOwed = true),
      (heard = rig.lab.getState().count),
    ]);
    const shown = { all: 0, unheard: 0 };
    rig.handle(Toast, {
      show(count) {
        counts[counts.length - 1] -= isOwed;
        isOwed = false;
        shown.all++;
        if (!(heard >= count)) shown.unheard++;
      },
    });
    await rig.run(({ store, toast }) => {
      for (let count = 1; count <= 20_000; count++) [store.set({ count }), toast.show(count)];
    });
    // The reply may come ahead of the last commands.
    await until(() => shown.all === 20_000);
    [cancelAnimationFrame(frame), clearTimeout(turn)];
    expect(heard).to.equal(20_000);
    expect(Math.max(...counts)).to.be.at.most(6);
    // The lower bound: the notification that is owed comes before each turn.
    expect(shown.unheard).to.equal(0);
  },

  async 'what cannot cross goes to onError on both threads with its path, and the last good state stays'(
    rig,
  ) {
    await rig.run(({ store }) => {
      store.set({ count: 1, rows: [{}, {}] });
      store.set({ count: 2, rows: [store.getState().rows[0], { link: new URL('https://example.com') }] });
    });
    const message = /^Cannot send the state of lab: the value at \.rows\[1]\.link is a URL[^:]*$/;
    expect(rig.lab.getState().count).to.equal(1);
    expect(await rig.run(({ errors }) => errors.join())).to.match(message);
    expect(
      rig.errors
        .splice(0)
        .map((error) => error.message)
        .join(),
    ).to.match(message);
    await rig.run(({ store }) => store.set({ rows: [new Error('kept')] }));
    expect(rig.lab.getState().count).to.equal(2);
    expect(rig.lab.getState().rows[0].message).to.equal('kept');
  },

  async 'what has only moved, or is equal in its place, keeps its identity and is not sent again'(rig) {
    await rig.run(({ store, range }) =>
      store.set({ rows: range(10_000).map((id) => ({ id, at: new Date(id), tags: ['a'] })) }),
    );
    const { rows: before } = rig.lab.getState();
    const traffic = rig.countStateBytes();
    await rig.run(({ store }) => {
      const change = (edit) => store.set({ rows: edit(store.getState().rows) });
      change((rows) => structuredClone(rows));
      change((rows) => rows.slice(1));
      change((rows) => [rows.at(-1), ...rows.slice(0, -1)]);
      change((rows) => rows.map((row) => (row.id === 5000 ? { ...row, done: true } : row)));
    });
    const { rows } = rig.lab.getState();
    expect(rows.filter((row) => row !== before[row.id])).to.deep.equal([{ ...before[5000], done: true }]);
    expect([rows.length, rows[0].id, rows[5000].tags === before[5000].tags]).to.deep.equal([
      9999,
      9999,
      true,
    ]);
    expect(traffic.bytes).to.be.within(1, 3000);
  },
};

/** These need a page that runs while the worker blocks. */
export const blockingCases = {
  async 'state set before a long computation is seen meanwhile, also in the first task'(rig) {
    rig.story = 'blocks';
    const seen = new Set();
    rig.lab.subscribe(() => {});
    await until(() => seen.add(rig.lab.getState().count).has(2));
    // Tabs reach a SharedWorker only after its first task.
    expect(seen.has(1)).to.equal(rig.kind !== 'SharedWorker');
    const pending = rig.run(({ store, block }) => [
      store.set({ count: 3 }),
      block(1000),
      store.set({ count: 4 }),
    ]);
    await until(() => seen.add(rig.lab.getState().count).has(4));
    await pending;
    expect(seen.has(3)).to.equal(true);
  },
};
