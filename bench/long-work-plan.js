// What is measured of functions, streams and checkpoints, and what each figure is held against.
const KINDS = { progress: '100,000 uses of a function', items: '100,000 items of a stream' };
const nameOf = (kind, way, count = 100_000) => `long work ${kind}, ${count}, ${way}`;

const rateOf = (kind, count) => (median) =>
  median(nameOf(kind, 'comlink', count), 'microseconds') /
  median(nameOf(kind, 'krelay', count), 'microseconds');

export const LONG_WORK_MEASUREMENTS = [
  ...Object.keys(KINDS).flatMap((kind) =>
    [
      ['krelay', 100_000],
      ['comlink', 100_000],
      ['krelay', 1_000_000],
    ].map(([way, count]) => [nameOf(kind, way, count), ['longWork', { way, kind, count }]]),
  ),
  ...['krelay', 'comlink'].flatMap((way) => [
    [nameOf('checkedItems', way), ['longWork', { way, kind: 'checkedItems', count: 100_000 }]],
    [nameOf('items', way, 500), ['longWork', { way, kind: 'items', count: 500 }]],
  ]),
  ['long work, slow reader', ['slowReader', { count: 1_000_000 }]],
  ['long work, checkpoints', ['checkpoints', { count: 2_000_000 }]],
];

export const LONG_WORK_COMPARISONS = [
  ...Object.entries(KINDS).flatMap(([kind, label]) => {
    const [ours, million] = [nameOf(kind, 'krelay'), nameOf(kind, 'krelay', 1_000_000)];
    const costOf = (name) => (median) => median(name, 'microseconds') / median(ours, 'microseconds');
    const longestGap = (median) => Math.max(median(ours, 'worstGapMs'), median(million, 'worstGapMs'));
    return [
      [`${label}: rate, × Comlink's`, costOf(nameOf(kind, 'comlink')), '≥', 10],
      ['A million: the cost of each, × that', costOf(million), '≤', 1.5],
      ['The longest frame gap in either, ms', longestGap, '≤', 50],
    ];
  }),
  [
    "100,000 items, with a checkpoint before each: rate, × Comlink's",
    rateOf('checkedItems', 100_000),
    '≥',
    10,
  ],
  ["A stream of 500 items: rate, × Comlink's", rateOf('items', 500)],
  [
    'A slow reader takes 900,000 items: both heaps grow by, kB',
    (median) => median('long work, slow reader', 'bytes') / 1000,
    '≤',
    500,
  ],
  ['A checkpoint in a loop, µs', (median) => median('long work, checkpoints', 'microseconds'), '≤', 0.3],
];
