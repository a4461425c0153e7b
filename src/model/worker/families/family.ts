import { isFunction } from '../../../common/checks/shapes.js';
import { demand } from '../../../common/errors/error.js';
import { randomId } from '../../../common/random-id.js';
import type { Factory, Family } from '../../common/family.js';
import { textOfKey } from '../../common/keys.js';
import { concerns, type Outdating } from '../../common/outdating.js';
import type { History } from '../../common/protocol.js';

/** A page that has missed the reloads of more keys than this reloads all. */
const MAX_REMEMBERED = 100;

/** It tells one page, and returns what aborts that page's old instances. */
type Follower = (outdating: Outdating) => (() => void)[];

const WORKER = /* @__PURE__ */ randomId();
let lastRevision = 0;

const covers = (newer: Outdating, older: Outdating): boolean =>
  newer.isReset || (!older.isReset && concerns(newer, older.key));

/** A family, as the sessions of its worker see it. */
export class ServedFamily<Key = unknown, ViewModel = unknown, Seed = unknown> implements Family<
  Key,
  ViewModel,
  Seed
> {
  readonly openInstance: Factory<Key, ViewModel, Seed>;
  readonly followers = new Set<Follower>();
  /** All so far, but for those that a later one covers. */
  outdatings: Outdating[] = [];

  constructor(factory: Factory<Key, ViewModel, Seed>) {
    this.openInstance = factory;
  }

  readonly reload = (key?: Key): void => this.#outdate(key === undefined ? undefined : textOfKey(key), false);
  readonly reset = (): void => this.#outdate(undefined, true);

  hasOutdated(keyText: string, sinceRevision: number): boolean {
    return this.outdatings.some((each) => each.revision > sinceRevision && concerns(each, keyText));
  }

  #outdate(key: string | undefined, isReset: boolean): void {
    const outdating = { revision: ++lastRevision, key, isReset };
    this.#remember(this.outdatings.length < MAX_REMEMBERED ? outdating : { ...outdating, key: undefined });
    // The app's listeners run last, so that whatever they send finds every page told.
    for (const abort of [...this.followers].flatMap((follower) => follower(outdating))) abort();
  }

  #remember(outdating: Outdating): void {
    this.outdatings = [...this.outdatings.filter((older) => !covers(outdating, older)), outdating];
  }
}

export function historyOf(families: Map<string, ServedFamily>): History {
  const outdatings = [...families].flatMap(([family, { outdatings }]) =>
    outdatings.map((outdating) => ({ kind: 'outdated', family, ...outdating }) as const),
  );
  return { worker: WORKER, revision: lastRevision, outdatings };
}

/**
 * A view-model with a parameter. A page opens one instance for each key, and the instance ends when nothing on that
 * page uses it any more.
 *
 * @example
 * const issue = family((id: number, { signal, relay }) => new Issue(id, relay, signal));
 * exposeModels({ issue });
 */
export function family<Key, ViewModel extends object, Seed = unknown>(
  factory: Factory<Key, ViewModel, Seed>,
): Family<Key, ViewModel, Seed> {
  demand(isFunction(factory), "A family's factory", 'a function');
  return new ServedFamily(factory);
}
