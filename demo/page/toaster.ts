import { KRelay } from 'krelay';
import { Toast, type ToastOptions } from '../model/features.js';
import { shrinker } from './app.js';
import { fill, find, follow, onClick, stamp } from './dom.js';

const SHOWN_MS = 6000;

const isCurrent = (visit: string): boolean =>
  shrinker.status.getState().status === 'ready' && shrinker.getState().visit === visit;

/** Returns the toaster's element. While that is out of the document, toasts wait for it. */
export function createToaster(): HTMLElement {
  const toaster = stamp('toaster');

  function dismiss(toast: Element): void {
    if (toast.matches(':focus-within')) find('#screen h2').focus();
    toast.remove();
  }

  function dismissLater(toast: Element, delayMs: number): void {
    setTimeout(
      () => (toast.matches(':hover, :focus-within') ? dismissLater(toast, SHOWN_MS) : dismiss(toast)),
      delayMs,
    );
  }

  function show(message: string, { isError = false, details = [], undo }: ToastOptions = {}): void {
    const toast = stamp('toast');
    const undoButton = find('[data-action="undo"]', toast);
    fill(toast, { message });
    find('ul', toast).append(
      ...details.map((textContent) => Object.assign(document.createElement('li'), { textContent })),
    );
    find('ul', toast).hidden = !details.length;
    toast.classList.toggle('error', isError);
    undoButton.hidden = !undo || !isCurrent(undo.visit);
    onClick(toast, {
      dismiss: () => dismiss(toast),
      undo() {
        undo?.run();
        dismiss(toast);
      },
    });
    toaster.append(toast);
    toaster.scrollTop = toaster.scrollHeight;
    // The button that deleted the photo has gone with it, so the focus is free to come here.
    if (!undoButton.hidden) undoButton.focus();
    // An error names a file that the person has to do something about, so it stays.
    if (!isError) dismissLater(toast, undo ? 2 * SHOWN_MS : SHOWN_MS);
  }

  /** Only the worker that deleted a photo can bring it back. */
  function dismissStaleUndos(): void {
    toaster.querySelectorAll('.toast:has([data-action="undo"]:not([hidden]))').forEach(dismiss);
  }

  KRelay.register(Toast, { show }, { owner: toaster });
  follow(shrinker.status, (state) => state.status, dismissStaleUndos);
  return toaster;
}
