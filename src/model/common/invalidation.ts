/** One call of a family's `reload`. */
export interface Invalidation {
  /** The number of the reload, among the reloads of all families of one worker. */
  revision: number;
  /** The text of a key. With no key, the reload is for all keys. */
  key?: string | undefined;
}

export const concerns = ({ key }: Invalidation, keyText: string | undefined): boolean =>
  key === undefined || key === keyText;

/** A place in one worker's history of reloads. */
export interface Revision {
  readonly worker: string;
  readonly revision: number;
}

/** If more keys than this were reloaded, a list counts all as reloaded. */
const MAX_REMEMBERED = 100;

/** Adds to a list that stays short: the list leaves out each reload that the new reload covers. */
export function withInvalidation(earlier: Invalidation[], invalidation: Invalidation): Invalidation[] {
  const added = earlier.length < MAX_REMEMBERED ? invalidation : { ...invalidation, key: undefined };
  return [...earlier.filter((older) => !concerns(added, older.key)), added];
}

export function hasInvalidated(
  invalidations: Invalidation[],
  keyText: string,
  sinceRevision: number,
): boolean {
  return invalidations.some((each) => each.revision > sinceRevision && concerns(each, keyText));
}
