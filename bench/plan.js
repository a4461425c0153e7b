// What is measured, and what each figure is held against.
const BURST = 100_000;
export const WAYS = ['krelay', 'comlink', 'birpc', 'penpal', 'capnweb', 'postMessage', 'floor'];

const burst = (way, payload, more) => ['burst', { way, payload, count: BURST, ...more }];
const single = (payload, count, ways) =>
  ways.map((way) => [`${payload} alone, ${way}`, ['single', { way, payload, count }]]);

/** Each measurement's name, its trial and that trial's input. */
export const MEASUREMENTS = Object.fromEntries([
  ...['primitives', 'nested'].flatMap((payload) =>
    WAYS.map((way) => [`${payload}, ${way}`, burst(way, payload)]),
  ),
  ...['krelay', 'comlink'].map((way) => [`cold, ${way}`, burst(way, 'primitives', { cold: true })]),
  ['50 features', burst('krelay', 'primitives', { setup: { features: 50 } })],
  ['mixed priorities', burst('krelay', 'primitives', { setup: { priorities: [0, 50, 100, 1000] } })],
  ['a million delivered', burst('krelay', 'primitives', { count: 1_000_000 })],
  ['100,000 evicted', ['evicted', { count: BURST }]],
  ['a million evicted', ['evicted', { count: 1_000_000 }]],
  ['waiting', ['memory', { count: BURST }]],
  ['waiting, 50 features', ['memory', { count: BURST, setup: { features: 50 } }]],
  ...single('primitives', 64, ['krelay', 'comlink', 'postMessage']),
  ...['krelay', 'comlink'].map((way) => [
    `traced alone, ${way}`,
    ['single', { way, payload: 'primitives', count: 64, traced: true }],
  ]),
  ...single('buffer', 8, ['krelay', 'postMessage']),
  ...single('array', 16, ['krelay', 'postMessage']),
  ['round trip, krelay', ['roundTrip', { way: 'krelay' }]],
  ['round trip, comlink', ['roundTrip', { way: 'comlink' }]],
  ['on the page', ['onPage', { count: 1_000_000 }]],
  ['settings read, krelay', ['read', { way: 'krelay', count: 1_000_000 }]],
  ['settings read, localStorage', ['read', { way: 'localStorage', count: 100_000 }]],
  ['settings read, idb-keyval', ['read', { way: 'idb-keyval', count: 1000 }]],
  ['settings write, krelay', ['write', { way: 'krelay' }]],
  ['settings write, idb-keyval', ['write', { way: 'idb-keyval' }]],
  ['settings open, 1,000', ['open', { count: 1000 }]],
  ['settings open, 10,000', ['open', { count: 10_000 }]],
]);

const ratio =
  (a, b, figure = 'microseconds') =>
  (median) =>
    median(a, figure) / median(b, figure);
const value = (name, figure) => (median) => median(name, figure);
const againstBare = (payload, figure) =>
  ratio(`${payload} alone, krelay`, `${payload} alone, postMessage`, figure);

/** What is compared, how to work it out from the medians, and its target, if it has one. */
export const COMPARISONS = [
  ["Two primitives: rate, × Comlink's", ratio('primitives, comlink', 'primitives, krelay'), '≥', 30],
  ["Two primitives: rate, × birpc's", ratio('primitives, birpc', 'primitives, krelay'), '≥', 12],
  ["Nested object: rate, × Comlink's", ratio('nested, comlink', 'nested, krelay'), '≥', 12],
  ["Nested object: rate, × birpc's", ratio('nested, birpc', 'nested, krelay'), '≥', 5],
  ['Two primitives: longest frame gap, ms', value('primitives, krelay', 'worstGapMs'), '≤', 34],
  ['Nested object: longest frame gap, ms', value('nested, krelay', 'worstGapMs'), '≤', 34],
  ['A million commands: longest frame gap, ms', value('a million delivered', 'worstGapMs')],
  ["50 features: cost, × one feature's", ratio('50 features', 'primitives, krelay'), '≤', 2],
  ["Mixed priorities: cost, × one priority's", ratio('mixed priorities', 'primitives, krelay'), '≤', 2],
  [
    'A million delivered: cost of each, × that in 100,000',
    ratio('a million delivered', 'primitives, krelay'),
    '≤',
    1.5,
  ],
  [
    'A million evicted: cost of each, × that in 100,000',
    ratio('a million evicted', '100,000 evicted'),
    '≤',
    1.5,
  ],
  ['Page memory for a waiting command, bytes', value('waiting', 'bytes'), '≤', 48],
  ['The same over 50 features, bytes', value('waiting, 50 features', 'bytes'), '≤', 48],
  [
    "Lone command: frames until painted, beyond postMessage's",
    (median) =>
      (median('primitives alone, krelay', 'paintedMs') -
        median('primitives alone, postMessage', 'paintedMs')) /
      (1000 / 60),
    '≤',
    0.1,
  ],
  [
    "Lone command: the worker thread's processor time, × Comlink's",
    ratio('traced alone, krelay', 'traced alone, comlink', 'threadMs'),
    '≤',
    1,
  ],
  [
    "Lone command: time in the worker's scripts, × Comlink's",
    ratio('primitives alone, krelay', 'primitives alone, comlink', 'workerMs'),
    '≤',
    1,
  ],
  ["32 MB transfer: until painted, × postMessage's", againstBare('buffer', 'paintedMs'), '≤', 2],
  ["32 MB transfer: until handled, × postMessage's", againstBare('buffer', 'handledMs'), '≤', 2],
  ["10,000 objects: until painted, × postMessage's", againstBare('array', 'paintedMs'), '≤', 2],
  ["10,000 objects: until handled, × postMessage's", againstBare('array', 'handledMs'), '≤', 2],
  ["Dispatch on the page: rate, × Comlink's", ratio('primitives, comlink', 'on the page'), '≥', 50],
  ["Two primitives with no warm-up: rate, × Comlink's", ratio('cold, comlink', 'cold, krelay')],
  ["Round trip, by a callback: time, × Comlink's", ratio('round trip, krelay', 'round trip, comlink', 'ms')],
  [
    "Reading a setting: rate, × idb-keyval's",
    ratio('settings read, idb-keyval', 'settings read, krelay'),
    '≥',
    100,
  ],
  [
    "Reading a setting: rate, × localStorage's",
    ratio('settings read, localStorage', 'settings read, krelay'),
    '≥',
    1,
  ],
  [
    "1,000 writes: rate, × idb-keyval's",
    ratio('settings write, idb-keyval', 'settings write, krelay', 'ms'),
    '≥',
    5,
  ],
  [
    "Opening 10,000 keys: time, × 1,000 keys'",
    ratio('settings open, 10,000', 'settings open, 1,000', 'ms'),
    '≤',
    12,
  ],
];
