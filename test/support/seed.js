export const SEED = 20_261_221;

/** The options of a property test. `npm run test:watch` makes only the first twentieth of its runs. */
export function seededRuns(count) {
  return { seed: SEED, numRuns: import.meta.env.KRELAY_FEW_RUNS ? Math.ceil(count / 20) : count };
}
