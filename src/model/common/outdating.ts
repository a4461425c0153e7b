import { KRelayError } from '../../common/errors/error.js';

/** One call of a family's `reload` or `reset`. */
export interface Outdating {
  /** It counts those of all families of one worker. */
  revision: number;
  /** The text of a key. With none, it is for all keys. */
  key?: string | undefined;
  isReset: boolean;
}

export const concerns = ({ key }: Outdating, keyText: string | undefined): boolean =>
  key === undefined || key === keyText;

/** A place in one worker's history of reloads and resets. */
export interface Moment {
  readonly worker: string;
  readonly revision: number;
}

/** What an instance's command says of its sender, so that the page can withdraw it at a reset. */
export interface Sender extends Moment {
  readonly family: string;
}

/** If more keys than this were reloaded, a list counts all as reloaded. */
const MAX_REMEMBERED = 100;

const covers = (newer: Outdating, older: Outdating): boolean =>
  newer.isReset || (!older.isReset && concerns(newer, older.key));

/** Adds to a list that stays short: it leaves out what the new one covers. */
export function withOutdating(earlier: Outdating[], outdating: Outdating): Outdating[] {
  const added = earlier.length < MAX_REMEMBERED ? outdating : { ...outdating, key: undefined };
  return [...earlier.filter((older) => !covers(added, older)), added];
}

export function hasOutdated(outdatings: Outdating[], keyText: string, sinceRevision: number): boolean {
  return outdatings.some((each) => each.revision > sinceRevision && concerns(each, keyText));
}

/** `when` completes "… was reset". */
export function resetError(family: string, when: string): KRelayError {
  return new KRelayError('closed', `${family} was reset ${when}.`, { feature: family });
}
