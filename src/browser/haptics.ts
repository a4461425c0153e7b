import type { Haptics } from './contracts.js';
import { done, settle } from './outcome.js';

/** Implements `HapticsFeature`. A browser that has the API says done even on a device with no motor. */
export function browserHaptics(): Haptics {
  return {
    vibrate: (pattern, report) =>
      settle(report, () => {
        if (!navigator.vibrate) return 'unsupported';
        // One gesture at any time in the page's life is enough.
        if (navigator.userActivation?.hasBeenActive === false) return 'needs-gesture';
        return navigator.vibrate(pattern) ? done(undefined) : 'denied';
      }),
  };
}
