// The same source and the same reader, on one thread and through a worker. Whatever is excused here is in the docs.
import { expect } from 'chai';
import { SEED } from '../support/seed.js';
import { createSourceModel, describeValue } from '../support/stream-sources.js';
import { nextTask, range } from '../support/waiting.js';
import { createRandom, PROGRAMS } from './stream-programs.js';
import { endingForGood, iteratorReader, readableReader } from './stream-readers.js';

const RUNS = { 'long generators': 6, other: 60 };
const CALLS = ['note', 'resume', 'push', 'close', 'fail'];

function onOneThread(source) {
  const model = createSourceModel(source);
  return {
    ...model,
    open: async (signal) =>
      source.kind === 'iterator' ? endingForGood(model.open(signal)) : model.open(signal),
  };
}

async function throughWorker(rig, source) {
  await rig.run(
    ({ notes, createSourceModel }, source) => void (notes.model = createSourceModel(source)),
    source,
  );
  return {
    async open(signal) {
      const stream = await rig.run(({ notes }, signal) => notes.model.open(signal), signal);
      // One that is collected would end, and its clean-up may throw.
      (rig.streams ??= []).push(stream);
      return stream;
    },
    act: (name) => rig.run(({ notes }, name) => notes.model.act(name), name),
    takeLog: () => rig.run(({ notes }) => notes.model.takeLog()),
  };
}

/** Returns, for each turn, what the reader and the source saw until all had come to rest. */
async function run({ source, turns }, model) {
  const controller = new AbortController();
  const [ownError, reason] = [new RangeError("the reader's own"), { why: 'stopped' }];
  const NAMES = new Map([
    [ownError, 'that very error'],
    [reason, 'that very reason'],
  ]);
  const describeError = (error) =>
    NAMES.get(error) ?? (error instanceof TypeError ? 'a TypeError' : describeValue(error));
  const seen = [];
  let requests = 0;
  function watch(name, promise) {
    const label = name === 'closed' || name === 'piped' ? name : `${name} ${++requests}`;
    return promise.then(
      (result) =>
        seen.push(
          `${label}: ${result?.done ? 'done' : 'gives'} ${NAMES.get(result?.value) ?? result?.value}`,
        ),
      (error) => seen.push(`${label}: throws ${describeError(error)}`),
    );
  }
  async function comeToRest() {
    const log = [];
    for (let quiet = 0; quiet < 3;) {
      const before = seen.length;
      await nextTask();
      const news = await model.takeLog();
      log.push(...news);
      quiet = news.length || seen.length > before ? 0 : quiet + 1;
    }
    return log;
  }

  const stream = await model.open(controller.signal);
  const reader = (source.kind === 'readable' ? readableReader : iteratorReader)(
    stream,
    watch,
    ownError,
    source.isBytes,
  );
  const history = [];
  for (const turn of [[], ...turns, ...range(3).map(() => ['resume'])]) {
    for (const [step, count] of turn.map((text) => text.split(' '))) {
      if (step === 'abort') controller.abort(reason);
      else if (CALLS.includes(step)) void model.act(step);
      else if (step === 'skip') await reader.skip(Number(count));
      else reader[step]();
    }
    const log = await comeToRest();
    history.push({ turn: turn.join(), reader: seen.splice(0), source: log });
  }
  return comparable(history);
}

function comparable(history) {
  // Timing: the promises of a ReadableStream, and those of a loop or a delegate, settle on lines of their own.
  const lineOf = (text) => text.match(/^(read|closed|cancel|piped?|break|throwThroughDelegate)\b/)?.[0] ?? '';
  const byLine = (first, second) => lineOf(first).localeCompare(lineOf(second));
  // Timing: a call finds that the read before it has begun, but the source may have gone further.
  const withoutLaterCall = ([first, ...rest]) => [first, ...rest.filter((text) => text !== 'call note')];
  return history.map(({ turn, reader, source }) => ({
    turn,
    reader: reader.sort(byLine),
    source: withoutLaterCall(source),
  }));
}

export const streamComparisons = Object.fromEntries(
  Object.entries(PROGRAMS).map(([name, makeProgram]) => [
    `random ${name} and their readers see what they see on one thread`,
    async (rig) => {
      // Each kind of endpoint gets other programs.
      const random = createRandom(SEED + rig.kind.length + rig.kind.charCodeAt(0));
      const runs = RUNS[name] ?? RUNS.other;
      for (let left = runs; left > 0; left--) {
        const program = makeProgram(random);
        const expected = await run(program, onOneThread(program.source));
        const actual = await run(program, await throughWorker(rig, program.source));
        const turn = expected.findIndex(
          (entry, index) => JSON.stringify(entry) !== JSON.stringify(actual[index]),
        );
        const difference = { program, turn, expected: expected[turn], actual: actual[turn] };
        expect(turn, JSON.stringify(difference)).to.equal(-1);
      }
    },
  ]),
);
