/** One call of a family's `reload`. */
export interface Outdating {
  /** It counts those of all families of one worker. */
  revision: number;
  /** The text of a key. With none, it is for all keys. */
  key?: string | undefined;
}

export const concerns = ({ key }: Outdating, keyText: string | undefined): boolean =>
  key === undefined || key === keyText;

/** A place in one worker's history of reloads. */
export interface Moment {
  readonly worker: string;
  readonly revision: number;
}

/** If more keys than this were reloaded, a list counts all as reloaded. */
const MAX_REMEMBERED = 100;

/** Adds to a list that stays short: it leaves out what the new one covers. */
export function withOutdating(earlier: Outdating[], outdating: Outdating): Outdating[] {
  const added = earlier.length < MAX_REMEMBERED ? outdating : { ...outdating, key: undefined };
  return [...earlier.filter((older) => !concerns(added, older.key)), added];
}

export function hasOutdated(outdatings: Outdating[], keyText: string, sinceRevision: number): boolean {
  return outdatings.some((each) => each.revision > sinceRevision && concerns(each, keyText));
}
