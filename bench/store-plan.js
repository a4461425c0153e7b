// What is measured of each line in the manual's table of stores.
import { storeLines } from '../scripts/doc-examples.js';

const LIBRARIES = storeLines().map(({ library }) => library);
const CASES = [
  ['add', 1000],
  ['add', 10_000],
  ['finish', 1000],
];
const nameOf = (library, change, count) => `store ${library}, ${change} ${count}`;

export const STORE_MEASUREMENTS = LIBRARIES.flatMap((library) =>
  CASES.map(([change, count]) => [nameOf(library, change, count), ['store', { library, change, count }]]),
);
