// Random programs: the script of a source, and the turns of its reader. All steps of one turn run in one task.
import { range } from '../support/waiting.js';

export function createRandom(seed) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const pick = (...choices) => choices[below(choices.length)];
  return { below, pick, list: (most, make) => range(below(most + 1)).map(make) };
}

/** The worker runs on while a message is on its way. So a call shares its turn only with one read. */
function iteratorTurn({ pick, list }) {
  const request = () => pick('next', 'next', 'next', 'next', 'send', 'return', 'throw');
  return pick(
    ['next'],
    [request()],
    [request(), ...list(3, request)],
    ['next', 'note'],
    ['note', 'next'],
    ['resume'],
    ['resume'],
    pick(['abort'], ['resume'], ['break'], ['throwThroughDelegate']),
  );
}

function readableTurn({ pick }) {
  return pick(
    ['read'],
    ['read'],
    ['read', 'read', 'read'],
    ['read', 'note'],
    ['resume'],
    pick(['push'], ['switchReader'], ['switchToByob']),
    pick(['cancel'], ['cancel'], ['abort'], ['close'], ['fail'], ['pipe'], ['push']),
  );
}

const turnsOf = (random, turn) => range(3 + random.below(8)).map(() => turn(random));

export const PROGRAMS = {
  'async generators'(random) {
    const { pick, list } = random;
    const body = list(7, () =>
      pick('yield', 'yield', 'yield', 'catch', 'delegate', 'wait', 'check', pick('throw', 'wait')),
    );
    const cleanUp = list(2, () => pick('wait', 'wait', 'yield', 'throw'));
    return { source: { kind: 'generator', body, cleanUp }, turns: turnsOf(random, iteratorTurn) };
  },

  'hand-written iterators'(random) {
    const { pick, list } = random;
    const source = {
      kind: 'iterator',
      body: list(7, () => pick('yield', 'yield', 'yield', 'wait', 'check', pick('throw', 'wait'))),
      onReturn: pick(undefined, 'end', 'end', 'slowEnd', 'throw', 'yield'),
      onThrow: pick(undefined, 'rethrow', 'yield', 'end'),
    };
    // An error crosses in a message of its own, so timing decides which requests beside it find the iterator ended.
    const apart = (turn) => (turn.includes('throw') ? turn.map((step) => [step]) : [turn]);
    return { source, turns: turnsOf(random, iteratorTurn).flatMap(apart) };
  },

  ReadableStreams(random) {
    const { pick, list } = random;
    const isBytes = pick(false, false, 'ReadableByteStreamController' in globalThis);
    const source = {
      kind: 'readable',
      body: list(7, () => pick('yield', 'yield', 'yield', 'wait', 'quiet', pick('throw', 'quiet'))),
      // Reads reach the source one at a time, so a source that fills its own queue would get fewer of the reader's buffers.
      highWaterMark: isBytes ? 0 : pick(0, 0, 1, 2),
      isBytes,
      onCancel: pick('end', 'wait', 'throw'),
    };
    return { source, turns: turnsOf(random, readableTurn) };
  },

  'long generators'({ pick, below }) {
    const stop = pick('return', 'throw', 'abort', 'abort', 'next', 'send');
    const length = pick(1150, 1400, Infinity);
    const source = {
      kind: 'long',
      length,
      ending: pick('throw', 'return'),
      onAbort: pick('throw', 'return', 'ignore'),
    };
    const skip = [`skip ${1010 + below(130)}`];
    return { source, turns: [skip, [stop, 'next', 'next'], ['skip 400'], ['return']] };
  },
};
