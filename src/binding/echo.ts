import type { KeyOf, Read, Settings, Written } from '../settings/api.js';

/**
 * A binding may write back the value that it has just been shown, as Svelte's `bind:volume` does. While a page
 * hydrates or its store loads, that value is only a stand-in, and must not replace the stored one.
 */
export class EchoFilter<Values> {
  readonly #settings: Settings<Values>;
  #standIn: { value: unknown } | undefined;

  constructor(settings: Settings<Values>) {
    this.#settings = settings;
  }

  /** With `initial`, it gives what a server renders. */
  read<Key extends KeyOf<Values>>(key: Key, initial: boolean): Read<Values, Key> {
    const settings = this.#settings;
    const value = initial ? settings.getDefault(key) : settings.get(key);
    const isLoading = settings.status.getState().status === 'starting';
    this.#standIn = initial || isLoading ? { value } : undefined;
    return value;
  }

  write<Key extends KeyOf<Values>>(key: Key, value: Written<Values, Key>): void {
    if (this.#standIn && Object.is(value, this.#standIn.value)) return;
    this.#standIn = undefined;
    void this.#settings.set(key, value);
  }
}
