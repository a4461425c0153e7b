// What is measured under load, and what each figure is held against.
import { STATE_SHAPES } from './model-plan.js';

const THREE_FRAMES_MS = 50;
const WAYS = ['krelay', 'comlink'];

/** Each load, and who has the feature that it needs. */
const LOADS = {
  progress: ['a flood of progress with a 1 ms handler', WAYS],
  loops: ['100 loops with `checkpoint`', ['krelay']],
  streams: ['1,000 streams being read', WAYS],
  store: ['a store of 30,000 rows that changes in place', ['krelay']],
};

const CROWDS = {
  instances: 'instances',
  fields: 'fields in React',
  calls: 'calls at once',
  streams: 'streams',
  followers: 'followers of one store',
};

export const LOAD_MEASUREMENTS = [
  ...Object.entries(LOADS).flatMap(([load, [, ways]]) =>
    ways.map((way) => [`load ${load}, ${way}`, ['callBeside', { way, load }]]),
  ),
  ['load cancel', ['cancel', {}]],
  ...Object.keys(CROWDS).flatMap((kind) =>
    [1000, 10_000].map((count) => [`load ${count} ${kind}`, ['crowd', { kind, count }]]),
  ),
  ...Object.entries(STATE_SHAPES).flatMap(([label, input]) =>
    WAYS.map((way) => [`load task, ${label}, ${way}`, ['longestTask', { way, ...input }]]),
  ),
];

const msOf = (name) => (median) => median(name, 'ms');
const growthOf = (kind, figure) => (median) =>
  median(`load 10000 ${kind}`, figure) / median(`load 1000 ${kind}`, figure);

/** In each row, the first cell is held against the target, if there is one. With `holdsBoth`, so is the second. */
export const LOAD_TABLES = [
  {
    head: ['Under load, ms', 'KRelay', 'Comlink'],
    rows: [
      ...Object.entries(LOADS).map(([load, [label]]) => ({
        label: `An empty call beside ${label}, 95th percentile`,
        cells: WAYS.map((way) => msOf(`load ${load}, ${way}`)),
        target: THREE_FRAMES_MS,
      })),
      {
        label: 'From Cancel to the rejection, in a flood of progress',
        cells: [msOf('load cancel'), () => NaN],
        target: 200,
      },
    ],
  },
  {
    head: ['10,000 of a kind, × 1,000', 'Time', 'Memory'],
    holdsBoth: true,
    rows: Object.entries(CROWDS).map(([kind, label]) => ({
      label: label[0].toUpperCase() + label.slice(1),
      cells: ['ms', 'bytes'].map((figure) => growthOf(kind, figure)),
      target: 15,
    })),
  },
  {
    head: ["The page's longest task, ms", 'KRelay', 'Comlink'],
    rows: Object.keys(STATE_SHAPES).map((label) => ({
      label,
      cells: WAYS.map((way) => msOf(`load task, ${label}, ${way}`)),
    })),
  },
];
