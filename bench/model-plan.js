// What is measured of view-models, and what each figure is held against.
const CASES = {
  'frozen, in an array': { shape: 'frozen', rows: 10_000 },
  'in an array': { shape: 'array', rows: 10_000 },
  'by id in an object': { shape: 'object', rows: 10_000 },
  'in a `Map`': { shape: 'map', rows: 10_000 },
  '100,000 in an array': { shape: 'array', rows: 100_000 },
};

/** Each change: its method in the worker, and the most time that it may take beside Comlink, for all shapes or for each. */
const CHANGES = {
  'One edit': ['edit', { frozen: 0.083, array: 0.333, object: 0.5, map: 0.5 }],
  'The first row removed': ['removeFirst', { frozen: 0.083, array: 0.333, object: 0.5, map: 0.5 }],
  'Fetched again, with one new row on top': ['refetch', 1.5],
  'All rows replaced': ['replace', 2.5],
  'A filter widens from a tenth to all': ['showAll', 0.5],
  'A sort': ['sort', 1],
};

/** States of many small parts, all new: the method in the worker, how many calls are timed, and the target. */
const NEW_STATES = {
  '10,000 new rows, each with an array': ['taggedRows', 15, 2],
  '10,000 new rows of a declared class': ['classRows', 15, 2],
  '5,000 new rows, each with a `Date`, an author and labels': ['apiRows', 15, 1.5],
  'The next page of 50 such rows': ['nextPage', 500, 2],
  '20,000 `[x, y]` pairs, all computed again': ['chart', 15, 1.5],
};

/** Each shape of state, with the change that costs the page most, and one that costs it little. */
export const STATE_SHAPES = Object.fromEntries([
  ...Object.entries(NEW_STATES).map(([label, [method]]) => [label, { method }]),
  ...['One edit', 'All rows replaced'].flatMap((change) =>
    Object.entries(CASES).map(([label, input]) => [
      `${change}: ${input.rows === 10_000 ? `10,000 ${label}` : label}`,
      { method: CHANGES[change][0], ...input },
    ]),
  ),
]);

const WAYS = ['krelay', 'comlink'];
const nameOf = (method, { shape, rows }, way) => `model ${method}, ${shape} of ${rows}, ${way}`;
const countOf = (method, { shape, rows }, way) => {
  const isQuick =
    way === 'krelay' && ['array', 'frozen'].includes(shape) && ['edit', 'removeFirst'].includes(method);
  return Math.ceil(((isQuick ? 200 : 15) * 10_000) / rows);
};
const FIRST_STATES = ['array', 'object', 'map'].map((shape) => ({ shape, rows: 100_000 }));

export const MODEL_MEASUREMENTS = [
  ...WAYS.map((way) => [`model call, ${way}`, ['model', { way, method: 'nothing', count: 3000 }]]),
  ...Object.values(CHANGES).flatMap(([method]) =>
    Object.values(CASES).flatMap((input) =>
      WAYS.map((way) => [
        nameOf(method, input, way),
        ['model', { way, method, ...input, count: countOf(method, input, way) }],
      ]),
    ),
  ),
  ...Object.values(NEW_STATES).flatMap(([method, count]) =>
    WAYS.map((way) => [`model ${method}, ${way}`, ['model', { way, method, count }]]),
  ),
  ['model text', ['model', { way: 'krelay', method: 'addWord', count: 20 }]],
  ...FIRST_STATES.flatMap((input) =>
    WAYS.map((way) => [nameOf('first', input, way), ['firstState', { way, ...input }]]),
  ),
  ...[5000, 50_000].map((rows) => [`model slow page, ${rows}`, ['slowPage', { rows }]]),
  ...[1, 1000].map((open) => [`model instances, ${open}`, ['instances', { open }]]),
  ['model instances, heap', ['instanceHeap', { count: 10_000 }]],
  ...['reset', 'restart'].map((way) => [`model ${way}`, ['reset', { way }]]),
];

const value = (name, figure) => (median) => median(name, figure);
const ratio = (a, b, figure) => (median) => median(a, figure) / median(b, figure);
const besideComlink = (method, input, figure) =>
  ratio(nameOf(method, input, 'krelay'), nameOf(method, input, 'comlink'), figure);
const ARRAY = CASES['in an array'];

/** A table with a row for each change, and a column for each way to keep 10,000 rows. */
export const CHANGE_TABLE = {
  heading: "10,000 rows: time, × Comlink's",
  columns: Object.keys(CASES),
  rows: Object.entries(CHANGES).map(([label, [method, target]]) => ({
    label,
    targets: Object.values(CASES).map(({ shape }) => target[shape] ?? target),
    cells: Object.values(CASES).map((input) => besideComlink(method, input, 'ms')),
  })),
};

export const MODEL_COMPARISONS = [
  ["An empty call: time, × Comlink's", ratio('model call, krelay', 'model call, comlink', 'ms'), '≤', 1.4],
  ...Object.entries(NEW_STATES).map(([label, [method, , target]]) => [
    `${label}: time, × Comlink's`,
    ratio(`model ${method}, krelay`, `model ${method}, comlink`, 'ms'),
    '≤',
    target,
  ]),
  ['One edit: bytes sent', value(nameOf('edit', ARRAY, 'krelay'), 'bytes'), '≤', 3000],
  ['Fetched again: bytes sent', value(nameOf('refetch', ARRAY, 'krelay'), 'bytes'), '≤', 3000],
  ['Fetched again: rows that are new objects', value(nameOf('refetch', ARRAY, 'krelay'), 'newRows'), '≤', 1],
  ["All rows replaced: bytes, × Comlink's", besideComlink('replace', ARRAY, 'bytes'), '≤', 1.2],
  ['A word added to a text of 100 kB: bytes sent', value('model text', 'bytes'), '≤', 1000],
  ...FIRST_STATES.map((input) => [
    `A first state of 100,000 rows (${input.shape}): longest frame gap, × Comlink's`,
    besideComlink('first', input, 'worstGapMs'),
    '≤',
    0.5,
  ]),
  ["A first state of 100,000 rows (array): time, × Comlink's", besideComlink('first', FIRST_STATES[0], 'ms')],
  ...[5000, 50_000].map((rows) => [
    `${rows.toLocaleString('en')} rows change at 60 Hz, and a render takes 60 ms: the page's lag after 3 s, ms`,
    value(`model slow page, ${rows}`, 'ms'),
    '≤',
    500,
  ]),
  ...['call', 'command'].map((kind) => [
    `A ${kind} with 1,000 instances open: time, × that with one`,
    ratio('model instances, 1000', 'model instances, 1', `${kind}Ms`),
    '≤',
    1.5,
  ]),
  [
    '10,000 instances open and end: bytes left on both heaps, for each',
    value('model instances, heap', 'bytes'),
    '≤',
    100,
  ],
  ['From `reset()` to the first state, ms', value('model reset', 'ms')],
  ['The same, × a restart', ratio('model reset', 'model restart', 'ms'), '≤', 1.1],
  ['100 resets: bytes left on the heaps, for each', value('model reset', 'bytes'), '≤', 1000],
];
