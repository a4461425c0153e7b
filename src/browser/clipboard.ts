import type { Clipboard } from './contracts.js';
import { type Done, done, lacksGesture, settle } from './outcome.js';
import { stateOf } from './permission-state.js';

function use<Value>(permission: string, action: () => Promise<Value>, report: Done<Value>): Promise<void> {
  const unattended = lacksGesture() || !document.hasFocus();
  return settle(
    report,
    async () => (navigator.clipboard ? done(await action()) : 'unsupported'),
    // The specification has one error for a refusal and for a missing gesture.
    async ({ name }) => {
      if (name !== 'NotAllowedError') return;
      return unattended && (await stateOf(permission)) !== 'denied' ? 'needs-gesture' : 'denied';
    },
  );
}

/** Implements `ClipboardFeature` with the async Clipboard API. */
export function browserClipboard(): Clipboard {
  return {
    writeText: (text, report) =>
      use('clipboard-write', () => navigator.clipboard.writeText(text).then(() => undefined), report),
    readText: (report) => use('clipboard-read', () => navigator.clipboard.readText(), report),
  };
}
