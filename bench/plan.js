// What is measured, and what each figure is held against.
import { LOAD_MEASUREMENTS } from './load-plan.js';
import { LONG_WORK_COMPARISONS, LONG_WORK_MEASUREMENTS } from './long-work-plan.js';
import { MODEL_COMPARISONS, MODEL_MEASUREMENTS } from './model-plan.js';
import { SCALE_COMPARISONS, SCALE_MEASUREMENTS } from './scale-plan.js';
import { START_MEASUREMENTS } from './start-plan.js';
import { STORE_MEASUREMENTS } from './store-plan.js';

const BURST = 100_000;
export const WAYS = ['krelay', 'comlink', 'birpc', 'penpal', 'capnweb', 'postMessage', 'floor'];

const burst = (way, payload, more) => ['burst', { way, payload, count: BURST, ...more }];
const single = (payload, count, ways) =>
  ways.map((way) => [`${payload} alone, ${way}`, ['single', { way, payload, count }]]);
const atTwoSizes = (trial) => [1000, 10_000].map((count) => [`${trial}, ${count}`, [trial, { count }]]);

/** Each measurement's name, its trial and that trial's input. */
export const MEASUREMENTS = Object.fromEntries([
  ...WAYS.map((way) => [`primitives, ${way}`, burst(way, 'primitives')]),
  ...['nested', 'dated'].flatMap((payload) =>
    ['krelay', 'comlink', 'postMessage'].map((way) => [`${payload}, ${way}`, burst(way, payload)]),
  ),
  ['coalesced, krelay', burst('krelay', 'primitives', { setup: { coalesce: true } })],
  ['warm, krelay', burst('krelay', 'primitives', { warm: true })],
  ['50 features', burst('krelay', 'primitives', { setup: { features: 50 } })],
  ['mixed priorities', burst('krelay', 'primitives', { setup: { priorities: [0, 50, 100, 1000] } })],
  ['a million delivered', burst('krelay', 'primitives', { count: 1_000_000 })],
  ['100,000 evicted', ['evicted', { count: BURST }]],
  ['a million evicted', ['evicted', { count: 1_000_000 }]],
  ...['registrations', 'waitingFeatures', 'detachedRows'].flatMap(atTwoSizes),
  ['waiting', ['memory', { count: BURST }]],
  ...single('primitives', 48, ['krelay', 'postMessage']),
  ...['krelay', 'comlink'].map((way) => [
    `traced alone, ${way}`,
    ['single', { way, payload: 'primitives', count: 64, traced: true }],
  ]),
  ...single('buffer', 8, ['krelay', 'postMessage']),
  ['round trip, krelay', ['roundTrip', { way: 'krelay' }]],
  ['round trip, comlink', ['roundTrip', { way: 'comlink' }]],
  ['on the page', ['onPage', { count: 1_000_000 }]],
  ...MODEL_MEASUREMENTS,
  ...STORE_MEASUREMENTS,
  ...LONG_WORK_MEASUREMENTS,
  ...LOAD_MEASUREMENTS,
  ...SCALE_MEASUREMENTS,
  ...START_MEASUREMENTS,
  ['settings read, krelay', ['read', { way: 'krelay', count: 1_000_000 }]],
  ['settings read, localStorage', ['read', { way: 'localStorage', count: 100_000 }]],
  ['settings read, idb-keyval', ['read', { way: 'idb-keyval', count: 1000 }]],
  ['settings write, krelay', ['write', { way: 'krelay' }]],
  ['settings write, idb-keyval', ['write', { way: 'idb-keyval' }]],
  ...[1, 5000].map((subscribers) => [`settings notify, ${subscribers}`, ['notify', { subscribers }]]),
  ...['krelay', 'loop'].map((way) => [`settings bytes, ${way}`, ['bytes', { way }]]),
  ...[0, 14_000].map((writes) => [`settings reopen, ${writes}`, ['reopen', { writes }]]),
  ...['krelay', 'idb-keyval'].map((way) => [`settings draft, ${way}`, ['draft', { way }]]),
  ['settings open, 1,000', ['open', { count: 1000 }]],
  ['settings open, 10,000', ['open', { count: 10_000 }]],
]);

const ratio =
  (a, b, figure = 'microseconds') =>
  (median) =>
    median(a, figure) / median(b, figure);
const value = (name, figure) => (median) => median(name, figure);
const growth = (trial) => ratio(`${trial}, 10000`, `${trial}, 1000`);
const againstBare = (payload, figure) =>
  ratio(`${payload} alone, krelay`, `${payload} alone, postMessage`, figure);
const longestGap = (median) =>
  Math.max(
    ...['primitives', 'nested', 'dated', 'coalesced'].map((name) => median(`${name}, krelay`, 'worstGapMs')),
  );
const framesBeyondBare = (median) =>
  (median('primitives alone, krelay', 'paintedMs') - median('primitives alone, postMessage', 'paintedMs')) /
  (1000 / 60);

/** For each heading: what is compared, how to work it out from the medians, and its target, if it has one. */
export const COMPARISONS = {
  "A page's first burst": [
    ["Two primitives: rate, × Comlink's", ratio('primitives, comlink', 'primitives, krelay'), '≥', 25],
    ["Two primitives: rate, × birpc's", ratio('primitives, birpc', 'primitives, krelay'), '≥', 10],
    ["A nested object: rate, × Comlink's", ratio('nested, comlink', 'nested, krelay'), '≥', 12],
    ["An object with a `Date`: rate, × Comlink's", ratio('dated, comlink', 'dated, krelay'), '≥', 7],
    ["An object with a `Date`: rate, × postMessage's", ratio('dated, postMessage', 'dated, krelay')],
    ["Coalesced progress: rate, × Comlink's", ratio('primitives, comlink', 'coalesced, krelay'), '≥', 20],
    ['Longest frame gap in any of these, ms', longestGap, '≤', 34],
    ["50 features: cost, × one feature's", ratio('50 features', 'primitives, krelay'), '≤', 2],
    ["Mixed priorities: cost, × one priority's", ratio('mixed priorities', 'primitives, krelay'), '≤', 2],
    ['After a second of warm-up: rate, × the first burst', ratio('primitives, krelay', 'warm, krelay')],
  ],
  'The cost of each, at ten times the number': [
    ['A million commands delivered', ratio('a million delivered', 'primitives, krelay'), '≤', 1.5],
    ['A million commands evicted', ratio('a million evicted', '100,000 evicted'), '≤', 1.5],
    ['10,000 registrations on one feature', growth('registrations'), '≤', 1.5],
    ['10,000 features that wait, then register', growth('waitingFeatures'), '≤', 1.5],
    ['A command behind 10,000 rows out of the document', growth('detachedRows'), '≤', 1.5],
  ],
  'Single commands': [
    ["Frames until painted, beyond postMessage's", framesBeyondBare, '≤', 0.1],
    [
      "The worker's processor time, × Comlink's",
      ratio('traced alone, krelay', 'traced alone, comlink', 'threadMs'),
      '≤',
      1,
    ],
    ["A 32 MB transfer: time until painted, × postMessage's", againstBare('buffer', 'paintedMs'), '≤', 2],
    ["A 32 MB transfer: time until handled, × postMessage's", againstBare('buffer', 'handledMs')],
    [
      "A round trip by a callback: time, × Comlink's",
      ratio('round trip, krelay', 'round trip, comlink', 'ms'),
    ],
    ["A dispatch on the page: rate, × Comlink's", ratio('primitives, comlink', 'on the page'), '≥', 50],
    ['Page memory for a waiting command, bytes', value('waiting', 'bytes'), '≤', 48],
  ],
  'View-models, beside Comlink that returns the whole state': MODEL_COMPARISONS,
  "Long work, beside Comlink's proxies": LONG_WORK_COMPARISONS,
  'Large stores and backlogs': SCALE_COMPARISONS,
  Settings: [
    [
      "10,000 changes with 5,000 subscribers: time, × one subscriber's",
      ratio('settings notify, 5000', 'settings notify, 1', 'ms'),
      '≤',
      2,
    ],
    [
      "First read of 1 MB of bytes: time, × a plain loop's",
      ratio('settings bytes, krelay', 'settings bytes, loop', 'ms'),
      '≤',
      2,
    ],
    ["Reading: rate, × idb-keyval's", ratio('settings read, idb-keyval', 'settings read, krelay'), '≥', 100],
    [
      "Reading: rate, × localStorage's",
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
    [
      "Opening 2 MB after 14,000 writes: time, × a new store's",
      ratio('settings reopen, 14000', 'settings reopen, 0', 'ms'),
      '≤',
      2,
    ],
    [
      "Saving 2 MB ten times a second: time, × idb-keyval's",
      ratio('settings draft, krelay', 'settings draft, idb-keyval', 'ms'),
    ],
  ],
};
