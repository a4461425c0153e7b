import { expect } from 'chai';
import { KRelayError, transfer } from 'krelay';
import { block, pause, range, until } from '../support/waiting.js';
import { countFrames, holdingNothing, leaveAndReturn, work } from './long-work.js';
import { failureOf } from './settings-cases.js';

const fail = () => {
  throw Object.assign(new RangeError('no dialog'), { status: 7 });
};

export const functionCases = holdingNothing({
  async 'a function may stand at any depth, beside a signal, and gives a promise of its answer'(rig) {
    const [double, controller] = [(n) => 2 * n, new AbortController()];
    const answers = await rig.work(
      async (_, first, signal, { list: [same, later], nothing }) => {
        const pending = first(1);
        const aborted = new Promise((resolve) => (signal.onabort = resolve));
        await Promise.all([nothing(), aborted]);
        const chained = await later(new Date(3)).finally(() => {});
        return [
          pending instanceof Promise,
          await pending,
          await pending,
          first === same,
          chained,
          await nothing(),
        ];
      },
      double,
      controller.signal,
      { list: [double, (at) => pause(5).then(() => new Map([[1, at]]))], nothing: () => controller.abort() },
    );
    expect(answers).to.deep.equal([true, 2, 2, true, new Map([[1, new Date(3)]]), undefined]);
  },

  async "a function's error rejects its promise, whole, and nobody else hears"(rig) {
    for (const ask of [fail, async () => fail(), () => pause(5).then(fail)]) {
      const error = await failureOf(rig.work(async (_, ask) => await ask(), ask));
      expect(error).to.be.instanceOf(RangeError).and.include({ message: 'no dialog', status: 7 });
      expect(await rig.work((_, ask) => ask().catch(({ status }) => status), ask)).to.equal(7);
    }
  },

  async "an error that the worker ignores goes to the page's onError, once"(rig) {
    const heard = () => rig.errors.splice(0).map(({ code, method, cause }) => [code, method, cause.status]);
    const once = [['callback-failed', 'run', 7]];
    await rig.work((_, tell) => void tell(), fail);
    expect(heard()).to.deep.equal(once);

    const late = pause(30).then(fail);
    await rig.work(
      (_, tell) => void tell(),
      () => late,
    );
    await failureOf(late);
    await until(() => rig.errors.length);
    expect(heard()).to.deep.equal(once);

    await rig.work(
      async (_, tell, goOn) => [tell(), await goOn()].length,
      fail,
      () => until(() => rig.errors.length),
    );
    expect(heard()).to.deep.equal(once);
  },

  async 'what a function returns is not copied, unless the worker awaits it'(rig) {
    await rig.work(
      (_, tell) => void tell(),
      () => document.body,
    );
    const error = await failureOf(
      rig.work(
        (_, ask) => ask(),
        () => ({ at: document.body }),
      ),
    );
    expect(error).to.be.instanceOf(KRelayError).and.include({ code: 'unsendable' });
    expect(error.message).to.match(/an answer to lab.run\(\): the value at \.at is a HTMLBodyElement/);
  },

  async 'a function that is used as if it answered at once fails its call'(rig) {
    const error = await failureOf(
      rig.work(
        (_, compare) => [2, 1].sort(compare),
        (a, b) => a - b,
      ),
    );
    expect(error.message).to.match(/returns a promise\. Await it/);
  },

  async 'functions run in the order of their use, after the state before them, and before their calls settle'(
    rig,
  ) {
    const log = [];
    let heard;
    rig.lab.subscribe(() => (heard = rig.lab.getState().count));
    const note = (name) => (count) => void log.push([name, count, heard >= count]);
    const count = async ({ store, notes, range }, even, odd) => {
      for (const n of range(300)) {
        notes.count = (notes.count ?? 0) + 1;
        store.set({ count: notes.count });
        (n % 2 ? odd : even)(notes.count);
        await null;
      }
    };
    await rig.lab.ready();
    await Promise.all([
      rig.work(count, note('even'), note('odd')),
      rig.work(count, note('even'), note('odd')),
    ]);
    expect(log.map(([, count, wasHeard]) => wasHeard && count)).to.deep.equal(range(600).map((n) => n + 1));
    expect(log.filter(([name]) => name === 'odd')).to.have.length(300);
  },

  async 'a flood of 100,000 uses loses none and repeats none, and a function may make calls of its own'(rig) {
    const told = [];
    const sum = await rig.work(
      ({ range }, tell, ask) => (range(100_000).forEach((n) => tell(n)), ask()),
      (n) => void told.push(n),
      () => rig.host.model('plain').call.add(told.length, 1),
    );
    expect([told, sum]).to.deep.equal([range(100_000), 100_001]);
  },

  async 'frames go on during a flood of slow functions'(rig) {
    await rig.lab.ready();
    let [stop, runs] = [undefined, 0];
    await rig.work(
      ({ range }, tell) => range(120).forEach((n) => tell(n)),
      () => [(stop ??= countFrames()), runs++, block(2)],
    );
    expect([runs, stop() >= 10]).to.deep.equal([120, true]);
  },

  async 'many questions at once each get their own answer'(rig) {
    const answers = await rig.work(
      ({ range }, ask) => Promise.all(range(5000).map((n) => ask(n))),
      (n) => (n % 2 ? n : Promise.resolve(n)),
    );
    expect(answers).to.deep.equal(range(5000));
  },

  async 'an argument that cannot be copied fails its call with its path, and harms no other'(rig) {
    const told = [];
    const tell = (value) => void told.push(value);
    const [error] = await Promise.all([
      failureOf(rig.work((_, tell) => [tell(1), tell(2, { at: Symbol() }), tell(3)], tell)),
      rig.work((_, tell) => void tell(4), tell),
    ]);
    expect([error.code, told]).to.deep.equal(['unsendable', [1, 4]]);
    expect(error.message).to.match(/lab.run's callback\(\): argument 2 at \.at is a Symbol/);
  },

  async 'a use after the call has settled fails loudly, names the method, and runs nothing'(rig) {
    let runs = 0;
    await rig.work(
      ({ notes }, tell) => void (notes.tell = tell),
      () => runs++,
    );
    const error = await failureOf(rig.run(({ notes }) => notes.tell()));
    expect(error).to.include({ code: 'closed', method: 'run' });
    expect(error.message).to.match(/^lab.run\(\) has settled/);
    await rig.run(({ notes }) => void notes.tell());
    await until(() => rig.run(({ errors }) => errors.length));
    expect([await rig.run(({ errors }) => errors.splice(0)), runs]).to.deep.equal([[error.message], 0]);
  },

  async 'a question that is open when its call settles is still answered'(rig) {
    await rig.work(
      ({ notes }, ask) => void (notes.answer = ask().then(String)),
      () => pause(20).then(() => 5),
    );
    expect(await rig.run(({ notes }) => notes.answer)).to.equal('5');
  },

  async "an instance's functions work, and the call holds the instance meanwhile"(rig) {
    const note = rig.noteOf(1);
    expect(
      await work(
        note,
        async ({ signal }, ask) => [await ask(), signal.aborted],
        () => pause(30),
      ),
    ).to.deep.equal([undefined, false]);
  },
});

export const blockedFunctionCases = holdingNothing({
  async 'a function runs while the worker blocks, also the first question after a flood'(rig) {
    const times = {};
    const unblockedAt = await rig.work(
      ({ range, block }, tell, ask) =>
        [range(1000).forEach((n) => tell(n)), void ask(), block(500), Date.now()].at(-1),
      () => void (times.told = Date.now()),
      () => void (times.asked = Date.now()),
    );
    expect(Math.max(times.told, times.asked)).to.be.below(unblockedAt);
  },
});

export const awayFunctionCases = holdingNothing({
  async 'when the page leaves, an open question rejects, and work that only reports goes on'(rig) {
    let isAsked = false;
    const pending = rig.work(
      async ({ notes }, ask, tell) => {
        notes.codes = [await ask().catch(({ code }) => code)];
        tell();
        notes.codes.push(await ask().catch(({ code }) => code));
      },
      () => ((isAsked = true), new Promise(() => {})),
      fail,
    );
    await until(() => isAsked);
    await leaveAndReturn(async () => expect(await failureOf(pending)).to.include({ code: 'disconnected' }));
    await until(() => rig.run(({ notes }) => notes.codes?.length === 2));
    expect(await rig.run(({ notes }) => notes.codes)).to.deep.equal(['disconnected', 'disconnected']);
  },
});

export const crossingFunctionCases = holdingNothing({
  async 'errors, undefined and transfers cross to a function, and back'(rig) {
    const bytes = new Uint8Array([1, 2]);
    const seen = [];
    const outcome = await rig.work(
      async ({ transfer }, ask) => {
        const own = new Uint8Array([3]);
        ask(undefined, NaN);
        ask(new TypeError('inner'));
        return [await ask(transfer(own, [own.buffer])), own.length];
      },
      (...args) => (seen.push(...args), seen.length === 4 ? transfer(bytes, [bytes.buffer]) : undefined),
    );
    expect([outcome, bytes.length]).to.deep.equal([[new Uint8Array([1, 2]), 0], 0]);
    expect(seen.map(String)).to.deep.equal(['undefined', 'NaN', 'TypeError: inner', '3']);
  },
});
