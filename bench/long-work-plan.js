// What is measured of functions, streams and checkpoints, and what each figure is held against.
const nameOf = (kind, way, count) => `long work ${kind}, ${count}, ${way}`;
const PROGRESS = nameOf('progress', 'krelay', 100_000);
const MILLION = nameOf('progress', 'krelay', 1_000_000);
const SINGLE_ITEMS = nameOf('items', 'comlink', 20_000);

const costOf = (name, other) => (median) => median(name, 'microseconds') / median(other, 'microseconds');

export const LONG_WORK_MEASUREMENTS = [
  ...[
    ['progress', 'krelay', 100_000],
    ['progress', 'comlink', 100_000],
    ['progress', 'krelay', 1_000_000],
    ['items', 'krelay', 20_000],
    ['items', 'comlink', 20_000],
    ['arrays', 'krelay', 1_000_000],
  ].map(([kind, way, count]) => [nameOf(kind, way, count), ['longWork', { way, kind, count }]]),
  ['long work, slow reader', ['slowReader', { count: 100_000 }]],
  ['long work, checkpoints', ['checkpoints', { count: 2_000_000 }]],
];

export const LONG_WORK_COMPARISONS = [
  [
    "100,000 uses of a function: rate, × Comlink's",
    costOf(nameOf('progress', 'comlink', 100_000), PROGRESS),
    '≥',
    10,
  ],
  ['A million: the cost of each, × that', costOf(MILLION, PROGRESS), '≤', 1.5],
  [
    'The longest frame gap in either, ms',
    (median) => Math.max(median(PROGRESS, 'worstGapMs'), median(MILLION, 'worstGapMs')),
    '≤',
    50,
  ],
  [
    "A stream of single items: rate, × Comlink's",
    costOf(SINGLE_ITEMS, nameOf('items', 'krelay', 20_000)),
    '≥',
    1,
  ],
  [
    "A stream of arrays of 1,000 items: rate of items, × Comlink's for single items",
    costOf(SINGLE_ITEMS, nameOf('arrays', 'krelay', 1_000_000)),
    '≥',
    10,
  ],
  [
    'A slow reader takes 90,000 items: both heaps grow by, kB',
    (median) => median('long work, slow reader', 'bytes') / 1000,
    '≤',
    500,
  ],
  ['A checkpoint in a loop, µs', (median) => median('long work, checkpoints', 'microseconds'), '≤', 0.3],
];
