// One busy call delays only itself. These cases count work, and do not time it.
import { expect } from 'chai';
import { Toast } from '../support/features.js';
import { block, range, until } from '../support/waiting.js';
import { statusOf } from './instances.js';
import { COUNT, holdingNothing, notesOf, work } from './long-work.js';
import { failureOf } from './settings-cases.js';

const report = ({ range }, count, tell) => range(count).forEach((n) => tell(n));

const reportUntilAborted = async ({ checkpoint }, tell, signal) => {
  for (let made = 0; ; await checkpoint(signal)) tell(made++);
};

/** A function that takes a millisecond or more while `isSlow`. A frame has time for twelve such uses at most. */
function slowFunction() {
  const slow = { told: [], isSlow: true };
  slow.tell = (n) => void (slow.told.push(n), slow.isSlow && block(2));
  return slow;
}

export const loadCases = holdingNothing({
  async "a backlog of functions holds up no other call's reply, function or item, and no state or command"(
    rig,
  ) {
    const slow = slowFunction();
    const flood = rig.work(report, 4000, slow.tell);
    await until(() => slow.told.length > 50);
    rig.handle(Toast);
    await rig.work(
      ({ store, toast }, ask) => (store.set({ count: 1 }), toast.show(), ask()),
      () => {},
    );
    for await (const n of await rig.work(COUNT)) if (n === 1) break;
    await until(() => rig.log.length);
    expect([rig.lab.getState().count, slow.told.length < 2000]).to.deep.equal([1, true]);
    slow.isSlow = false;
    await flood;
    expect(slow.told).to.deep.equal(range(4000));
  },

  async 'close() runs none of a backlog of functions, and rejects their call'(rig) {
    const slow = slowFunction();
    const flood = failureOf(rig.work(report, 1000, slow.tell));
    await until(() => slow.told.length > 200);
    const told = slow.told.length;
    rig.host.close();
    expect([(await flood).code, slow.told.length]).to.deep.equal(['closed', told]);
    rig.host.start();
  },

  async "a checkpoint with the call's signal keeps the worker close to a slow page, and an abort ends the wait"(
    rig,
  ) {
    const [slow, controller] = [slowFunction(), new AbortController()];
    const loop = async ({ notes, checkpoint }, tell, signal) => {
      for (notes.made = 0; notes.made < 100_000; await checkpoint(signal)) tell(notes.made++);
    };
    const ended = failureOf(rig.work(loop, slow.tell, controller.signal));
    await until(() => slow.told.length > 200);
    const told = slow.told.length;
    slow.isSlow = false;
    controller.abort('enough');
    expect(await ended).to.equal('enough');
    expect(slow.told).to.deep.equal(range(await notesOf(rig, 'made')));
    expect(slow.told.length - told).to.be.at.most(100);
  },

  async 'calls that share a signal each keep close to a slow page'(rig) {
    const [slows, controller] = [[slowFunction(), slowFunction()], new AbortController()];
    const loop = async ({ checkpoint }, tell, signal) => {
      for (let made = 0; made < 100_000; await checkpoint(signal)) tell(made++);
    };
    const ended = slows.map(({ tell }) => failureOf(rig.work(loop, tell, controller.signal)));
    await until(() => slows.every(({ told }) => told.length > 100));
    const counts = slows.map(({ told }) => told.length);
    for (const slow of slows) slow.isSlow = false;
    controller.abort('enough');
    expect(await Promise.all(ended)).to.deep.equal(['enough', 'enough']);
    slows.forEach(({ told }, index) => expect(told.length - counts[index]).to.be.at.most(100));
  },

  async 'a function that turns slow has only a small backlog'(rig) {
    const [slow, controller] = [slowFunction(), new AbortController()];
    slow.isSlow = false;
    const tell = (n) => {
      slow.tell(n);
      if (n === 5000) slow.isSlow = true;
      if (n === 5030) controller.abort('enough');
    };
    expect(await failureOf(rig.work(reportUntilAborted, tell, controller.signal))).to.equal('enough');
    expect(slow.told.length).to.be.within(5031, 5240);
  },

  async 'a hundred calls share one allowance, and each gets its turns'(rig) {
    const [slow, controllers] = [slowFunction(), range(100).map(() => new AbortController())];
    const ended = controllers.map(({ signal }) => failureOf(rig.work(reportUntilAborted, slow.tell, signal)));
    await until(() => slow.told.filter((n) => n === 2).length === 100);
    const told = slow.told.length;
    for (const controller of controllers) controller.abort('enough');
    expect(new Set(await Promise.all(ended))).to.deep.equal(new Set(['enough']));
    expect(slow.told.length - told).to.be.at.most(70);
  },

  async 'large reports wait by their size'(rig) {
    const controller = new AbortController();
    const loop = async ({ checkpoint }, tell, signal) => {
      for (let made = 0; ; await checkpoint(signal)) tell(made++, new ArrayBuffer(made > 500 ? 4 << 20 : 0));
    };
    let last;
    const tell = (n) => void ((last = n) === 500 && (block(300), controller.abort('enough')));
    expect(await failureOf(rig.work(loop, tell, controller.signal))).to.equal('enough');
    expect(last).to.be.within(500, 505);
  },

  async 'a flood with no checkpoint holds up no loop that has one'(rig) {
    const [slow, { signal }] = [slowFunction(), new AbortController()];
    const flood = rig.work(report, 4000, slow.tell, new AbortController().signal);
    const loop = async ({ checkpoint }, tell, signal) => {
      for (let n = 0; n < 100_000; n++) {
        if (n % 2000 === 0) tell();
        await checkpoint(signal);
      }
    };
    await rig.work(loop, () => {}, signal);
    expect(slow.told.length).to.be.below(2000);
    slow.isSlow = false;
    await flood;
  },

  async 'calls that each begin with a checkpoint share their pauses'(rig) {
    await rig.run(({ notes }) => {
      const Real = MessageChannel;
      notes.turns = 0;
      notes.restore = () => void (globalThis.MessageChannel = Real);
      globalThis.MessageChannel = function () {
        notes.turns++;
        return new Real();
      };
    });
    await Promise.all(range(1000).map(() => rig.run(({ checkpoint }) => checkpoint())));
    await rig.run(({ notes }) => notes.restore());
    expect(await notesOf(rig, 'turns')).to.be.within(1, 3000);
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
});

/** These need a worker that runs while the page is busy. */
export const closingCases = {
  async 'close() does not build a large state that waits, and the command behind it still finds that state'(
    rig,
  ) {
    await rig.lab.call.echo();
    rig.handle(Toast, { show: () => rig.log.push(rig.lab.getState().rows.length) });
    let rowsAfterClose;
    // On this clock, each step of building takes a frame.
    let ms = performance.now();
    performance.now = () => (ms += 20);
    (rig.endpoint.port ?? rig.endpoint).addEventListener('message', ({ data }) => {
      if (data.message.kind !== 'batch') return;
      delete performance.now;
      rig.host.close();
      rowsAfterClose = rig.lab.getState().rows.length;
    });
    const showRows = ({ store, toast, range }) =>
      [store.set({ rows: range(100_000).map((id) => ({ id })) }), toast.show()].length;
    expect(await failureOf(rig.run(showRows))).to.include({ code: 'closed' });
    await until(() => rig.log.length);
    expect([rowsAfterClose, rig.log]).to.deep.equal([0, [100_000]]);
  },
};
