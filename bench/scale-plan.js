// What is measured of large stores and of backlogs, and what each figure is held against.
const TWO_FRAMES_MS = 34;
const OBSERVED = ['Vue', 'MobX'];
const DRAG_TARGETS = {
  Vue: TWO_FRAMES_MS,
  MobX: TWO_FRAMES_MS,
  'Redux Toolkit': TWO_FRAMES_MS,
  zustand: 300,
};
/** The app's own work for each row of the progress loop. */
const ROW_WORK = { 'no other work': 0, '0.1 ms a row': 0.1 };

const loopName = (library, rowMs, count, reports) =>
  `scale loop ${library}, ${rowMs} ms, ${count}${reports ? '' : ', no reports'}`;
const loop = (library, rowMs, count, reports) => [
  loopName(library, rowMs, count, reports),
  ['progressLoop', { library, rowMs, count, reports }],
];

export const SCALE_MEASUREMENTS = [
  ...Object.keys(DRAG_TARGETS).map((library) => [`scale drag ${library}`, ['drag', { library }]]),
  ...OBSERVED.flatMap((library) => [
    ...Object.values(ROW_WORK).flatMap((rowMs) => [
      loop(library, rowMs, 3000, true),
      loop(library, rowMs, 30_000, true),
      loop(library, rowMs, 30_000, false),
    ]),
    [`scale adapter ${library}`, ['adapter', { library }]],
  ]),
  ...['cancelTurningSlow', 'cancelHundred', 'largeReports', 'allInFlood'].map((trial) => [
    `scale ${trial}`,
    [trial, {}],
  ]),
];

const value =
  (name, figure = 'ms') =>
  (median) =>
    median(name, figure);
const ratio = (a, b) => (median) => median(a, 'ms') / median(b, 'ms');

function loopRows(library, [work, rowMs]) {
  const label = `${library}, a progress loop of 30,000 rows with ${work}: time`;
  const large = loopName(library, rowMs, 30_000, true);
  return [
    [`${label}, × 3,000 rows'`, ratio(large, loopName(library, rowMs, 3000, true)), '≤', 15],
    [`${label}, × that with no reports`, ratio(large, loopName(library, rowMs, 30_000, false)), '≤', 3],
  ];
}

export const SCALE_COMPARISONS = [
  ...Object.entries(DRAG_TARGETS).map(([library, target]) => [
    `${library}, a drag over 100,000 rows: the last move shows after, ms`,
    value(`scale drag ${library}`),
    '≤',
    target,
  ]),
  ...OBSERVED.flatMap((library) => Object.entries(ROW_WORK).flatMap((work) => loopRows(library, work))),
  [
    'From Cancel to the rejection, when cheap reports have just turned slow, ms',
    value('scale cancelTurningSlow'),
    '≤',
    200,
  ],
  ['From Cancel to the last rejection of 100 calls that report, ms', value('scale cancelHundred'), '≤', 200],
  [
    'Reports of 100 kB that wait while the page blocks for 4 s, MB',
    value('scale largeReports', 'mb'),
    '≤',
    50,
  ],
  ['The longest frame gap with commands, state and progress all in flood, ms', value('scale allInFlood')],
];

export const ADAPTER_TABLE = {
  head: ['100,000 rows in the worker', 'The store alone', 'What its adapter adds'],
  rows: OBSERVED.flatMap((library) =>
    [
      ['memory, MB', ['aloneMb', 'mb']],
      ['first state, ms', ['aloneMs', 'ms']],
    ].map(([label, figures]) => ({
      label: `${library}: ${label}`,
      cells: figures.map((figure) => value(`scale adapter ${library}`, figure)),
    })),
  ),
};
