import { untrack } from 'svelte';
import { isEmpty } from '../hooks/empty.js';
import { type Bound, type Mounting, withoutWriteBacks } from '../hooks/write-back.js';
import { findRunningEffect, isHydrating } from './internals.js';

/** Whether the browser, and not the user, has given the input another value than the server did. An empty range has one. */
function isSetByBrowser(input: HTMLInputElement): boolean {
  const untouched = input.cloneNode() as HTMLInputElement;
  untouched.value = input.defaultValue;
  return input.value !== input.defaultValue && input.value === untouched.value;
}

const findMedia = (): HTMLMediaElement[] => [
  ...(globalThis.document?.querySelectorAll<HTMLMediaElement>('audio, video') ?? []),
];

function findScene(): unknown {
  if (typeof document === 'undefined') return 'server';
  const effect = findRunningEffect();
  if (effect !== undefined) return effect;
  // Any write may then be a binding's, except for one in an element's event.
  return globalThis.event?.target instanceof Element ? null : 'unknown';
}

/** A `bind:` reads and writes within one effect. The exceptions are known by the element that has the value. */
const MOUNTING: Mounting = {
  findScene,
  isBinding(value, lastRead) {
    if (typeof document === 'undefined') return false;
    // `bind:playbackRate` has an effect for each.
    const repeatsRead = !!lastRead && (isEmpty(lastRead.value) || lastRead.value === value);
    if (repeatsRead && findMedia().some(({ playbackRate }) => playbackRate === value)) return true;
    // While it hydrates, `bind:value` writes what it takes to be typed.
    const inputs = isHydrating() ? [...document.querySelectorAll('input')] : [];
    return inputs.some((input) => input.value === String(value ?? '') && isSetByBrowser(input));
  },
};

/** A `current` for `bind:` that ignores write-backs. */
export function boundValue<Value, Entered>(
  bound: Bound<Value, Entered>,
): { get current(): Value; set current(value: Entered) } {
  const showsStandIn = (): boolean => untrack(bound.showsStandIn);
  const { get, set } = withoutWriteBacks({ ...bound, showsStandIn }, MOUNTING);

  /** `bind:currentTime` fills in an undefined value from a frame callback, where no effect is running. */
  function isStartOfMedia(value: Entered): boolean {
    if (value !== 0 || globalThis.event || !showsStandIn()) return false;
    return untrack(bound.get) === undefined && findMedia().length > 0;
  }

  return {
    get current(): Value {
      return get();
    },
    set current(value: Entered) {
      if (!isStartOfMedia(value)) set(value);
    },
  };
}
