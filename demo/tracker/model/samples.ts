import { type Issue, STATUSES, TEAMS } from '../state';

const THINGS = [
  'Search',
  'Checkout',
  'The date picker',
  'Export',
  'Sign-in',
  'The sidebar',
  'Upload',
  'The map',
  'Autosave',
  'The chart',
  'Printing',
];
const FAULTS = [
  'is slow',
  'loses the focus',
  'shows an old value',
  'ignores the Escape key',
  'flickers',
  'fails silently',
  'cuts off long names',
];
const PLACES = [
  'on a phone',
  'in dark mode',
  'after a reload',
  'when offline',
  'with many rows',
  'at 200% zoom',
  'in a second tab',
  'after midnight',
];

const pick = <Item>(items: readonly Item[], turn: number): Item => items[turn % items.length]!;

/** The same issues each time, numbered from 1. */
export function makeIssues(count: number): Issue[] {
  return Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    title: `${pick(THINGS, index)} ${pick(FAULTS, index)} ${pick(PLACES, index)}`,
    status: pick(STATUSES, index % 5),
    team: pick(TEAMS, index),
    isUrgent: index % 13 === 0 && index % 5 !== 2,
  }));
}
