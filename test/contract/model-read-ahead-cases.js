// When a stream is read ahead, and what its reader sees of that.
import { expect } from 'chai';
import { range, until } from '../support/waiting.js';
import { COUNT, generator, holdingNothing, notesOf } from './long-work.js';
import { failureOf } from './settings-cases.js';

async function skip(stream, count) {
  for (let left = count; left > 0; left--) await stream.next();
  return stream;
}

/** The worker's clock then stands still, but for what the generator adds to `notes.ms`. */
function withStillClock(cases) {
  const wrap = (body) => async (rig) => {
    await rig.run(({ notes }) => void ((notes.ms = 0), (performance.now = () => notes.ms)));
    try {
      await body(rig);
    } finally {
      await rig.run(() => delete performance.now);
    }
  };
  return holdingNothing(Object.fromEntries(Object.entries(cases).map(([name, body]) => [name, wrap(body)])));
}

/** How many items the worker has made beyond the `count` that are read, once it rests. It then ends the stream. */
async function countAhead(rig, stream, count) {
  await skip(stream, count);
  const made = await rig.run(async ({ notes, nextTask }) => {
    for (let quiet = 0, before; quiet < 10; quiet = before === notes.made ? quiet + 1 : 0) {
      before = notes.made;
      await nextTask();
    }
    return notes.made;
  });
  await stream.return();
  return made - count;
}

/** The same for a generator that does `work` before item `n`. */
async function aheadAfter(rig, count, work = '') {
  const body = `for (let n = 0; ; n++) { ${work}; notes.made = n + 1; yield n; }`;
  return countAhead(rig, await rig.work(generator('{ notes, checkpoint }', body)), count);
}

export const readAheadCases = withStillClock({
  async 'the first 1,000 items are made on demand, and later ones in batches that are smaller for large items'(
    rig,
  ) {
    expect(await aheadAfter(rig, 1000)).to.equal(0);
    for (const [pad, ahead] of [
      [undefined, 2730],
      ['x'.repeat(50_000), 2],
    ]) {
      expect(await countAhead(rig, await rig.work(COUNT, undefined, pad), 1001)).to.equal(ahead);
    }
  },

  async 'a stream is read ahead only while its items are quick on average, and for 10 ms'(rig) {
    expect(await aheadAfter(rig, 1001, 'notes.ms += 0.5')).to.equal(0);
    expect(await aheadAfter(rig, 1001, 'if (n % 100 === 99) notes.ms += 10')).to.equal(99);
    expect(await aheadAfter(rig, 1001, 'notes.ms += 0.125; await checkpoint()')).to.equal(79);
    expect(await aheadAfter(rig, 1100, 'if (n >= 1000) notes.ms += 5')).to.equal(0);
  },

  async 'break waits for finally, though the worker is making an item that nobody asked for'(rig) {
    const stream = await rig.work(
      generator(
        '{ notes, pause }',
        `try { for (let n = 0; ; n++) { if (n === 1100) await new Promise((go) => (notes.go = go)); yield n; } }
        finally { await pause(150); notes.hasEnded = true; }`,
      ),
    );
    await skip(stream, 1050);
    const [ending] = [stream.return(), rig.run(({ notes }) => notes.go())];
    await ending;
    expect(await notesOf(rig, 'hasEnded')).to.equal(true);
  },

  async 'break does not wait for such an item that never comes, and the generator ends at its next yield'(
    rig,
  ) {
    const stream = await rig.work(
      generator(
        '{ notes }',
        `try { for (let n = 0; n < 1100; n++) yield n; await new Promise((go) => (notes.go = go)); yield 'late'; }
        finally { notes.hasEnded = true; }`,
      ),
    );
    for await (const n of stream) if (n === 1099) break;
    expect(await notesOf(rig, 'hasEnded')).to.equal(undefined);
    await rig.run(({ notes }) => notes.go());
    await until(() => notesOf(rig, 'hasEnded'));
  },

  async 'a quiet ReadableStream that was read ahead is cancelled during a read'(rig) {
    const stream = await rig.work(
      ({ notes, range }) =>
        new ReadableStream({
          start: (source) => range(1100).forEach((n) => source.enqueue(n)),
          cancel: (reason) => void (notes.reason = reason),
        }),
    );
    const reader = stream.getReader();
    for (const n of range(1100)) expect((await reader.read()).value).to.equal(n);
    const [read] = await Promise.all([reader.read(), reader.cancel('enough')]);
    expect([read.done, await notesOf(rig, 'reason')]).to.deep.equal([true, 'enough']);
  },

  async 'after an abort, a source that had run to its end gives no more items'(rig) {
    const controller = new AbortController();
    const body = 'for (let n = 0; n < 1100; n++) { signal.throwIfAborted(); yield n; }';
    const stream = await skip(await rig.work(generator('_, signal', body), controller.signal), 1050);
    controller.abort('stop');
    expect(await failureOf(stream.next())).to.equal('stop');
  },

  async 'a value or a caught error that would reach the wrong yield fails the stream, unless one came early'(
    rig,
  ) {
    const ECHO = generator('', 'for (let got; ; ) try { got = yield got; } catch (error) { got = error; }');
    for (const method of ['next', 'throw']) {
      const late = await skip(await rig.work(ECHO), 1010);
      expect(await failureOf(late[method]('late'))).to.include({ code: 'invalid-argument' });
      const early = await rig.work(ECHO);
      await early.next('early');
      expect((await (await skip(early, 1010))[method]('late')).value).to.equal('late');
      await early.return();
    }
  },
});
