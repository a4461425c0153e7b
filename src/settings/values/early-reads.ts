import { KRelayError } from '../../common/errors/error.js';
import type { Store } from './store.js';

/**
 * Remembers which keys the app has read only before the store had loaded. What it sets them to may be built on a
 * default, and must not replace a stored value that it has never seen.
 */
export class EarlyReads {
  readonly #store: Store;
  /** For each key that was read or written, whether the app's idea of it is a guess. */
  readonly #isGuess = new Map<string, boolean>();
  /** The same, for all other keys. */
  #restIsGuess: boolean | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  noteRead(key: string): void {
    if (!this.#store.misguessed) this.#isGuess.set(key, this.#guessOf(key) ?? true);
    else if (this.#guessOf(key)) this.#isGuess.set(key, false);
  }

  noteListed(): void {
    if (!this.#store.misguessed) this.#restIsGuess ??= true;
    else this.#restIsGuess = false;
  }

  /** What the app has written itself is no guess. */
  noteWritten(key: string): void {
    if (!this.#store.misguessed || this.#guessOf(key)) this.#isGuess.set(key, false);
  }

  /** The app has cleared the store, or has waited for it to load. */
  forget(): void {
    this.#isGuess.clear();
    this.#restIsGuess = false;
  }

  /** Call it at a `set`. The returned check throws, once the store has loaded, if that `set` has to be refused. */
  checkOfSet(key: string, text: string): () => void {
    if (!this.#guessOf(key)) {
      this.noteWritten(key);
      return () => {};
    }
    return () => {
      if (!this.#store.misguessed?.has(key) || this.#store.committed.stored(key) === text) return;
      const message = `The setting ${key} was read before the store had loaded, so set() would replace a stored value that you have not seen. Use update(), or await sync() before you read.`;
      throw new KRelayError('stale-read', message);
    };
  }

  #guessOf(key: string): boolean | undefined {
    return this.#isGuess.get(key) ?? this.#restIsGuess;
  }
}
