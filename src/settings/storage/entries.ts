import type { Base, Stored } from '../values/backend.js';
import type { Row } from './format.js';

export interface Entry {
  stored: Stored;
  revision: Row['revision'];
  isSealed: boolean;
}

/** The rows of a database, as one copy has them: decrypted. */
export class Entries implements Base {
  readonly byKey = new Map<string, Entry>();

  stored(key: string): Stored | undefined {
    return this.byKey.get(key)?.stored;
  }

  keys(): string[] {
    return [...this.byKey.keys()];
  }

  /** It is 0 for a key that is not stored. */
  revisionOf(key: string): Row['revision'] {
    return this.byKey.get(key)?.revision ?? 0;
  }

  isSealed(key: string): boolean {
    return this.byKey.get(key)?.isSealed ?? false;
  }
}
