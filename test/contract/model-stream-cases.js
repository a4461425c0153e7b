import { expect } from 'chai';
import { isWebKit } from '../support/engine.js';
import { block, pause, range, until } from '../support/waiting.js';
import { ended } from './instances.js';
import { holdingNothing, itemsOf, leaveAndReturn, work } from './long-work.js';
import { failureOf } from './settings-cases.js';

// These run in the worker, so they are text: a compiler would give them helpers that are not there.
const generator = (parameters, body) => `async function* (${parameters}) { ${body} }`;
const COUNT = generator(
  '{ notes }, end = Infinity, pad',
  `try {
  for (notes.made = 0; notes.made < end; ) yield pad ? [notes.made++, pad] : notes.made++;
} finally { notes.hasEnded = true; }`,
);

const notesOf = (rig, name) => rig.run(({ notes }, name) => notes[name], name);

export const streamCases = holdingNothing({
  async 'items arrive in order, each after the state before it, and then the error'(rig) {
    const seen = [];
    const stream = await rig.work(
      generator(
        '{ store }',
        `
        for (let count = 0; count < 300; count++) { store.set({ count }); yield count; }
        throw Object.assign(new RangeError('cut off'), { status: 502 });`,
      ),
    );
    const read = async () => {
      for await (const count of stream)
        seen.push(rig.lab.getState().count >= count ? count : 'ahead of its state');
    };
    expect(await failureOf(read()))
      .to.be.instanceOf(RangeError)
      .and.include({ status: 502 });
    expect([seen, await stream.next()]).to.deep.equal([range(300), { done: true, value: undefined }]);
  },

  async 'a generator starts at the first read, reads may overlap, and its return value arrives'(rig) {
    const stream = await rig.work(
      generator('{ notes }', "notes.hasBegun = true; yield undefined; yield new Date(2); return 'all';"),
    );
    expect(await notesOf(rig, 'hasBegun')).to.equal(undefined);
    expect(await Promise.all(range(4).map(() => stream.next()))).to.deep.equal([
      { done: false, value: undefined },
      { done: false, value: new Date(2) },
      { done: true, value: 'all' },
      { done: true, value: undefined },
    ]);
  },

  async 'any async iterable is a stream, also behind a promise, and with no return method'(rig) {
    const stream = rig.work(`async () => new (class Rows {
      #left = 2;
      [Symbol.asyncIterator]() { return { next: async () => ({ done: !this.#left, value: this.#left-- }) }; }
    })()`);
    expect(await itemsOf(stream)).to.deep.equal([2, 1]);
  },

  async 'a ReadableStream arrives as one, whether it is read in the worker or moved'(rig) {
    const make = ({ notes, transfer }, isMoved) => {
      const stream = new ReadableStream({
        start: (controller) => controller.enqueue('first'),
        cancel: () => void (notes.isCancelled = true),
      });
      return isMoved ? transfer(stream, [stream]) : stream;
    };
    if (isWebKit && !ReadableStream.prototype[Symbol.asyncIterator])
      return expect((await failureOf(rig.work(make))).message).to.match(/is a ReadableStream/);
    for (const isMoved of isWebKit ? [false] : [false, true]) {
      const reader = (await rig.work(make, isMoved)).getReader();
      expect((await reader.read()).value).to.equal('first');
      await reader.cancel();
      await until(() => rig.run(({ notes }) => notes.isCancelled && delete notes.isCancelled));
    }
  },

  async 'a stream of 100,000 items loses none, and repeats none'(rig) {
    expect(await itemsOf(rig.work(COUNT, 100_000))).to.deep.equal(range(100_000));
  },

  async 'frames go on beside a reader that takes long over each item'(rig) {
    // These items arrive together, so only the stream's own pauses let a frame in. The engine decides which of them.
    let frames = 0;
    const onFrame = () => ++frames < 5 && requestAnimationFrame(onFrame);
    for await (const n of await rig.work(COUNT, 1000)) {
      if (n === 100) requestAnimationFrame(onFrame);
      if (n >= 100 && frames < 5) block(2);
    }
    expect(frames).to.equal(5);
  },

  async 'a slow reader holds the worker a bounded way ahead, which is shorter for large items'(rig) {
    for (const [pad, most] of [
      [undefined, 4096],
      ['x'.repeat(50_000), 3],
    ]) {
      const stream = await rig.work(COUNT, undefined, pad);
      for (const taken of range(60)) {
        await stream.next();
        expect((await notesOf(rig, 'made')) - taken).to.be.within(1, most + 1);
      }
      await stream.return();
    }
  },

  async "break runs the generator's finally before it goes on, though the next item would never come"(rig) {
    const log = [];
    const stream = await rig.work(
      generator(
        '{ store }, tell',
        `try { yield 1; yield 2; await new Promise(() => {}); }
        finally { await tell('finally'); store.set({ count: 5 }); }`,
      ),
      (text) => void log.push(text),
    );
    for await (const n of stream) if (n === 2) break;
    expect([log, rig.lab.getState().count]).to.deep.equal([['finally'], 5]);
  },

  async 'break ends an endless stream that is far ahead, and one that was never read'(rig) {
    for await (const n of await rig.work(COUNT)) if (n === 5000) break;
    expect(await notesOf(rig, 'hasEnded')).to.equal(true);
    const unread = await rig.work(COUNT);
    expect([await unread.return(1), await unread.next()]).to.deep.equal([
      { done: true, value: 1 },
      { done: true, value: undefined },
    ]);
  },

  async 'an error in finally is thrown where the reader breaks off'(rig) {
    const stream = await rig.work(generator('', "try { yield 1; } finally { throw new Error('stuck'); }"));
    await stream.next();
    expect(await failureOf(stream.return())).to.include({ message: 'stuck' });
  },

  async 'a reader can give up while it waits, and the generator ends at its next yield'(rig) {
    const stream = await rig.work(
      generator(
        '{ notes }',
        `try { await new Promise((go) => (notes.go = go)); yield 1; notes.wentOn = true; }
        finally { notes.hasEnded = true; }`,
      ),
    );
    const read = stream.next();
    await until(() => rig.run(({ notes }) => !!notes.go));
    await stream.return();
    expect(await read).to.deep.equal({ done: true, value: undefined });
    await rig.run(({ notes }) => notes.go());
    await until(() => notesOf(rig, 'hasEnded'));
    expect(await notesOf(rig, 'wentOn')).to.equal(undefined);
  },

  async 'a stream holds its instance, its functions live, and its signal is followed'(rig) {
    const controller = new AbortController();
    const stream = await work(
      rig.noteOf(1),
      generator(
        '_, ask, signal',
        `yield await ask();
        await new Promise((resolve) => (signal.aborted ? resolve() : (signal.onabort = resolve)));
        signal.throwIfAborted();`,
      ),
      () => 'answer',
      controller.signal,
    );
    await pause(30);
    expect([(await stream.next()).value, await ended(rig)]).to.deep.equal(['answer', [false]]);
    const read = failureOf(stream.next());
    controller.abort(new Error('enough'));
    expect(await read).to.include({ message: 'enough' });
    await until(async () => (await ended(rig))[0]);
  },

  async 'an item that cannot be copied fails its stream with its path, ends its generator, and harms no other'(
    rig,
  ) {
    const other = itemsOf(rig.work(COUNT, 500));
    const stream = await rig.work(
      generator(
        '{ notes }',
        'try { yield 1; yield { run() {} }; yield 3; } finally { notes.isTidy = true; }',
      ),
    );
    await stream.next();
    const { code, message } = await failureOf(stream.next());
    expect(`${code} ${message}`).to.match(
      /^unsendable .* an item of lab.run\(\): the value at \.run is a Function/,
    );
    expect([await other, await notesOf(rig, 'isTidy')]).to.deep.equal([range(500), true]);
  },

  async 'transfer moves an item'(rig) {
    const moving = generator(
      '{ transfer }',
      `const bytes = new Uint8Array([1, 2]);
      yield { bytes: transfer(bytes, [bytes.buffer]) };
      yield bytes.length;`,
    );
    expect(await itemsOf(rig.work(moving))).to.deep.equal([{ bytes: new Uint8Array([1, 2]) }, 0]);
  },

  async 'when the host closes, a stream gives the items that have arrived, and then the error'(rig) {
    const stream = await rig.work(COUNT);
    const seen = [];
    const read = async () => {
      for await (const n of stream) {
        seen.push(n);
        if (n === 100) rig.host.close();
      }
    };
    expect(await failureOf(read())).to.include({ code: 'closed' });
    expect(seen).to.deep.equal(range(Math.max(101, seen.length)));
    rig.host.start();
  },
});

export const blockedStreamCases = holdingNothing({
  async 'an item shows though its generator then blocks'(rig) {
    const stream = await rig.work(
      generator('{ block }', 'for (let n = 0; n < 40; n++) yield n; block(500); yield Date.now();'),
    );
    const arrivals = [];
    for await (const item of stream) arrivals.push({ item, at: Date.now() });
    expect(arrivals.slice(0, -1).map(({ item }) => item)).to.deep.equal(range(40));
    expect(arrivals.at(-2).at).to.be.below(arrivals.at(-1).item);
  },
});

export const awayStreamCases = holdingNothing({
  async "a page that leaves ends its streams, and runs their generators' finally"(rig) {
    const stream = await rig.work(COUNT);
    await stream.next();
    await leaveAndReturn(async () =>
      expect(await failureOf(stream.next())).to.include({ code: 'disconnected' }),
    );
    await until(() => notesOf(rig, 'hasEnded'));
  },
});

export const unreadableStepCases = holdingNothing({
  async 'an item, an argument or an answer that the other thread cannot read fails only its call'(rig) {
    const MODULE = 'new WebAssembly.Module(new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]))';
    const other = itemsOf(rig.work(COUNT, 500));
    const failures = [
      itemsOf(rig.work(generator('', `yield ${MODULE};`))),
      rig.work(`async (_, ask) => await ask(${MODULE})`, () => {}),
      rig.work('async (_, ask) => await ask()', () => (0, eval)(MODULE)),
    ];
    for (const error of await Promise.all(failures.map(failureOf)))
      expect(error).to.include({ code: 'unsendable' });
    expect(await other).to.deep.equal(range(500));
    expect(rig.errors.splice(0).filter(({ code }) => code !== 'bad-message')).to.deep.equal([]);
    await rig.run(({ errors }) =>
      errors.splice(0, Infinity, ...errors.filter((text) => !/was damaged/.test(text))),
    );
  },
});
