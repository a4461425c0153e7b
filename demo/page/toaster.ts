import { KRelay } from 'krelay';
import { Toast, type ToastOptions } from '../model/features.js';
import { fill, find, onClick, stamp } from './dom.js';

const SHOWN_MS = 6000;

/** Returns the toaster's element. While that is out of the document, toasts wait for it. */
export function createToaster(): HTMLElement {
  const toaster = stamp('toaster');

  function show(message: string, { isError = false, onUndo }: ToastOptions = {}): void {
    const toast = stamp('toast');
    const dismiss = (): void => toast.remove();
    const expire = (): unknown =>
      toast.matches(':hover, :focus-within') ? setTimeout(expire, SHOWN_MS) : dismiss();
    fill(toast, { message });
    toast.classList.toggle('error', isError);
    find('[data-action="undo"]', toast).hidden = !onUndo;
    onClick(toast, { dismiss, undo: () => [onUndo?.(), dismiss()] });
    toaster.append(toast);
    toaster.scrollTop = toaster.scrollHeight;
    // An error names a file that the person has to do something about, so it stays.
    if (!isError) setTimeout(expire, onUndo ? 2 * SHOWN_MS : SHOWN_MS);
  }

  KRelay.register(Toast, { show }, { owner: toaster });
  return toaster;
}
