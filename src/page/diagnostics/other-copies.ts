/**
 * Warns once if another copy of the package uses the same scope on this page. Copies share no module, so they find
 * each other by an event on the window.
 */
export function warnOfOtherCopies(scope: string): void {
  if (typeof window === 'undefined' || !window.dispatchEvent) return;
  const type = `krelay:${scope}`;
  const isAlone = window.dispatchEvent(new window.Event(type, { cancelable: true }));
  window.addEventListener(type, (event) => event.preventDefault());
  if (isAlone) return;
  console.warn(
    '[krelay] This page has two copies of krelay. What registers on one gets no commands from the other. ' +
      'Run `npm ls krelay`, and keep one.',
  );
}
