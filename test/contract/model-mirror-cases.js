// Whatever the app does to a state, on either thread, the page ends equal to the store.
import { expect } from 'chai';
import { Toast } from '../support/features.js';
import { block, until } from '../support/waiting.js';

const setRows = (rig, count) =>
  rig.run(
    ({ store, range }, count) => store.set({ rows: range(count).map((id) => ({ id, paid: false })) }),
    count,
  );

export const mirrorCases = {
  async 'a push before a copy, and an edit in place, both arrive'(rig) {
    await setRows(rig, 2);
    const before = rig.lab.getState();
    await rig.run(({ store }) => {
      const { rows } = store.getState();
      rows.push({ id: 2, paid: false });
      rows[0].paid = true;
      store.set({ rows: [...rows] });
    });
    expect(rig.lab.getState().rows.map(({ paid }) => paid)).to.deep.equal([true, false, false]);
    expect(rig.lab.getState().rows[1]).to.equal(before.rows[1]);
    expect(before.rows.map(({ paid }) => paid)).to.deep.equal([false, false]);
  },

  async 'in a large state, the first edit in place is there when its call settles'(rig) {
    await setRows(rig, 20_000);
    await rig.run(({ store }) => {
      store.getState().rows[5].paid = true;
      store.set({});
    });
    expect(rig.lab.getState().rows[5].paid).to.equal(true);
  },

  async 'what the page tries to do to a state misdirects no later change'(rig) {
    await setRows(rig, 100);
    expect(() => rig.lab.getState().rows.reverse()).to.throw(TypeError);
    await rig.run(({ store }) =>
      store.set({ rows: store.getState().rows.map((row) => (row.id === 3 ? { ...row, paid: true } : row)) }),
    );
    expect(rig.lab.getState().rows).to.deep.equal(await rig.run(({ store }) => store.getState().rows));
  },

  async 'one object in the store is one object on the page'(rig) {
    await setRows(rig, 3);
    const [, row] = rig.lab.getState().rows;
    await rig.run(({ store }) => store.set({ selected: store.getState().rows[1] }));
    expect(rig.lab.getState().selected).to.equal(row);
    await rig.run(({ store }) => store.set({ rows: [], selected: null, done: [store.getState().selected] }));
    expect(rig.lab.getState().done[0]).to.equal(row);
  },

  async 'functions in a state are left out'(rig) {
    await rig.run(({ store }) => store.set({ add() {}, rows: [{ id: 1, pay() {} }] }));
    expect(rig.lab.getState()).to.deep.equal({ count: 0, query: '', rows: [{ id: 1 }] });
  },

  async 'a large state arrives in slices, shows whole, and comes before the command after it'(rig) {
    await rig.lab.call.echo();
    const traffic = rig.countStateBytes();
    const lengths = new Set();
    rig.lab.subscribe(() => lengths.add(rig.lab.getState().rows.length));
    rig.handle(Toast, { show: () => rig.log.push(rig.lab.getState().rows.at(-1)) });
    await rig.run(({ store, toast, range }) => {
      store.set({ rows: range(100_000).map((id) => ({ id })) });
      toast.show();
    });
    await until(() => rig.log.length);
    expect(rig.log).to.deep.equal([{ id: 99_999 }]);
    expect([...lengths]).to.deep.equal([100_000]);
    expect(traffic.slices).to.be.above(5);
  },
};

/** These need a worker that runs while the page is busy. */
export const slowPageCases = {
  async 'progress goes on through a long loop that began while the page was behind'(rig) {
    const seen = new Set();
    rig.lab.subscribe(() => {
      const { count } = rig.lab.getState();
      if (count === 1) block(200);
      seen.add(Math.floor(count / 100));
    });
    await rig.run(async ({ store, pause, block }) => {
      await pause(100);
      store.set({ count: 1 });
      await pause(80);
      for (let count = 2; count < 300; count++) [block(6), store.set({ count })];
      store.set({ count: 0 });
    });
    await until(() => rig.lab.getState().count === 0);
    expect([...seen]).to.include.members([1, 2]);
  },

  async 'a slow page gets fewer states, and ends with the last'(rig) {
    await setRows(rig, 500);
    const traffic = rig.countStateBytes();
    const renders = [];
    rig.lab.subscribe(() => [renders.push(Date.now()), block(150)]);
    const endedAt = await rig.run(async ({ store, pause }) => {
      for (let count = 1; count <= 200; count++) {
        store.set({ count, rows: store.getState().rows.map((row) => ({ ...row, count })) });
        await pause(8);
      }
      return Date.now();
    });
    expect(rig.lab.getState().rows[0].count).to.equal(200);
    expect(traffic.slices).to.be.below(160);
    // A page that rendered each state in its queue would still have about ten to go.
    expect(renders.filter((startedAt) => startedAt > endedAt).length).to.be.at.most(3);
  },
};
