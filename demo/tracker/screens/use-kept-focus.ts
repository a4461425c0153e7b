import { useEffect } from 'react';

const isRegion = (target: EventTarget): target is HTMLElement =>
  target instanceof HTMLElement && target.isConnected && target.getAttribute('tabindex') === '-1';

/** When the element that has the focus is removed, the nearest region around it takes the focus, and Tab goes on from there. */
export function useKeptFocus(): void {
  useEffect(() => {
    let path: EventTarget[] = [];
    const notePath = (event: FocusEvent): void => void (path = event.composedPath());
    const observer = new MutationObserver(() => {
      const isLost = document.activeElement === document.body && (path[0] as Node)?.isConnected === false;
      if (isLost) path.find(isRegion)?.focus({ preventScroll: true });
    });
    addEventListener('focusin', notePath);
    observer.observe(document.body, { subtree: true, childList: true });
    return () => {
      removeEventListener('focusin', notePath);
      observer.disconnect();
    };
  }, []);
}
