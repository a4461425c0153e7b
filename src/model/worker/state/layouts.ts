import { areEqualKeys } from './contents.js';

/** The lists of keys in one state. Objects of one class with the same keys share one list, in the record and in a patch. */
export class Layouts {
  readonly #byText = new Map<string, string[]>();
  /** The latest list that ends with each key. That list is most often the right one, and is quicker to find. */
  readonly #byLastKey = new Map<string | undefined, { keys: string[]; className: string | undefined }>();

  share(keys: string[], className: string | undefined): string[] {
    const lastKey = keys[keys.length - 1];
    const latest = this.#byLastKey.get(lastKey);
    if (latest && latest.className === className && areEqualKeys(latest.keys, keys)) return latest.keys;
    const text = JSON.stringify([className, keys]);
    const shared = this.#byText.get(text) ?? keys;
    this.#byText.set(text, shared);
    this.#byLastKey.set(lastKey, { keys: shared, className });
    return shared;
  }
}
