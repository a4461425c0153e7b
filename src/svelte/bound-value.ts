import { untrack } from 'svelte';
import { type Bound, type Mounting, withoutWriteBacks } from '../binding/write-back.js';
import { findRunningEffect } from './effects.js';
import { isHydrating } from './follow.js';

/** Whether the browser, and not the user, has given the input another value than the server did. An empty range has one. */
function isSetByBrowser(input: HTMLInputElement): boolean {
  const untouched = input.cloneNode() as HTMLInputElement;
  untouched.value = input.defaultValue;
  return input.value !== input.defaultValue && input.value === untouched.value;
}

/** A `bind:` reads and writes within one effect. While it hydrates, it also writes what it takes to be typed. */
const MOUNTING: Mounting = {
  findScene: () => (typeof document === 'undefined' ? 'server' : findRunningEffect()),
  isBinding(value) {
    if (typeof document === 'undefined' || !isHydrating()) return false;
    const inputs = [...document.querySelectorAll('input')];
    return inputs.some((input) => input.value === String(value ?? '') && isSetByBrowser(input));
  },
};

/** A `current` for `bind:` that ignores write-backs. */
export function boundValue<Value, Entered>(
  bound: Bound<Value, Entered>,
): { get current(): Value; set current(value: Entered) } {
  const { get, set } = withoutWriteBacks(
    { ...bound, showsStandIn: () => untrack(bound.showsStandIn) },
    MOUNTING,
  );
  return {
    get current(): Value {
      return get();
    },
    set current(value: Entered) {
      set(value);
    },
  };
}
