import { expect } from 'chai';
import { isWebKit } from '../support/engine.js';
import { block, pause, range, until } from '../support/waiting.js';
import { ended } from './instances.js';
import {
  COUNT,
  countFrames,
  generator,
  holdingNothing,
  itemsOf,
  leaveAndReturn,
  notesOf,
  work,
} from './long-work.js';
import { failureOf } from './settings-cases.js';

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

  async 'reads that overlap travel together, and 100,000 of them lose no item and repeat none'(rig) {
    // No generator, as V8 takes longer to queue a read of one, the more reads wait.
    const countByHand = (_, length) => {
      let count = 0;
      const next = async () => (count < length ? { value: count++ } : { done: true });
      return { [Symbol.asyncIterator]: () => ({ next }) };
    };
    const stream = await rig.run(countByHand, 100_000);
    let messages = 0;
    (rig.endpoint.port ?? rig.endpoint).addEventListener('message', () => messages++);
    const results = await Promise.all(range(100_001).map(() => stream.next()));
    expect(results.map(({ value }) => value)).to.deep.equal([...range(100_000), undefined]);
    expect(messages).to.be.below(10);
  },

  async 'a reader that breaks after 3,000 jobs of a queue leaves the other 2,000'(rig) {
    const takeJobs = generator(
      '{ notes, range }',
      'for (notes.jobs = range(5000); ; ) yield notes.jobs.shift();',
    );
    for await (const job of await rig.work(takeJobs)) if (job === 2999) break;
    expect(await notesOf(rig, 'jobs')).to.deep.equal(range(5000).slice(3000));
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

  async 'break ends an endless stream, and one that was never read'(rig) {
    for await (const n of await rig.work(COUNT)) if (n === 5) break;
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

  async 'a return waits behind a read that is under way, which gets its item'(rig) {
    const stream = await rig.work(
      generator(
        '{ notes }',
        `try { await new Promise((go) => (notes.go = go)); yield 1; notes.wentOn = true; }
        finally { notes.hasEnded = true; }`,
      ),
    );
    const outcomes = Promise.all([stream.next(), stream.return()]);
    await rig.run(({ notes }) => notes.go());
    expect(await outcomes).to.deep.equal([
      { done: false, value: 1 },
      { done: true, value: undefined },
    ]);
    expect([await notesOf(rig, 'hasEnded'), await notesOf(rig, 'wentOn')]).to.deep.equal([true, undefined]);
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

  async 'when the host closes, the next read rejects'(rig) {
    const seen = [];
    const read = async () => {
      for await (const n of await rig.work(COUNT)) if (seen.push(n) === 10) rig.host.close();
    };
    expect([await failureOf(read()).then(({ code }) => code), seen]).to.deep.equal(['closed', range(10)]);
    rig.host.start();
  },

  async 'when the host closes, the idle reader of a ReadableStream hears'(rig) {
    const reader = (await rig.work(() => new ReadableStream())).getReader();
    rig.host.close();
    expect(await failureOf(reader.closed)).to.include({ code: 'closed' });
    rig.host.start();
  },

  async 'a ReadableStream need not be async iterable'(rig) {
    const stream = await rig.work(() =>
      Object.defineProperty(new Blob(['one ', 'two']).stream(), Symbol.asyncIterator, { value: undefined }),
    );
    expect(await new Response(stream).text()).to.equal('one two');
  },

  async 'a read that releaseLock gives up leaves its chunk to the next reader'(rig) {
    const stream = await rig.work(
      ({ notes }) => new ReadableStream({ start: (it) => void (notes.source = it) }),
    );
    const first = stream.getReader();
    const givenUp = failureOf(first.read());
    first.releaseLock();
    await rig.run(({ notes }) => notes.source.enqueue('chunk'));
    const second = stream.getReader();
    expect([(await givenUp).name, (await second.read()).value]).to.deep.equal(['TypeError', 'chunk']);
    await second.cancel();
  },

  async 'a read comes before a later call'(rig) {
    const news = await rig.work(
      generator('{ notes }', 'yield await new Promise((go) => (notes.publish = go));'),
    );
    const [item] = await Promise.all([news.next(), rig.run(({ notes }) => notes.publish('first'))]);
    expect(item.value).to.equal('first');
    await news.return();
  },

  async 'a value that cannot cross fails its next() alone, and comes back from return()'(rig) {
    const stream = await rig.work(COUNT);
    expect(await failureOf(stream.next(document.body))).to.include({ code: 'unsendable' });
    expect((await stream.next()).value).to.equal(0);
    expect((await stream.return(document.body)).value).to.equal(document.body);
  },
});

export const blockedStreamCases = holdingNothing({
  async 'frames go on beside a reader that takes long over each item'(rig) {
    const stopCounting = countFrames();
    for await (const ms of await rig.work(generator('', 'for (let n = 0; n < 100; n++) yield 2;'))) block(ms);
    expect(stopCounting()).to.be.at.least(3);
  },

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

export const crossingStreamCases = holdingNothing({
  async 'a ReadableStream arrives as one, whether it is read in the worker or moved'(rig) {
    const make = ({ notes, transfer }, isMoved) => {
      const stream = new ReadableStream({
        start: (controller) => controller.enqueue('first'),
        cancel: () => void (notes.isCancelled = true),
      });
      return isMoved ? transfer(stream, [stream]) : stream;
    };
    for (const isMoved of isWebKit ? [false] : [false, true]) {
      const reader = (await rig.work(make, isMoved)).getReader();
      expect((await reader.read()).value).to.equal('first');
      await reader.cancel();
      await until(() => rig.run(({ notes }) => notes.isCancelled && delete notes.isCancelled));
    }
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
});
