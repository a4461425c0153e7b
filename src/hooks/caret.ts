const LETTER = /[\p{L}\p{N}]/gu;

export function focusedElement(): HTMLInputElement | undefined {
  let element = globalThis.document?.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return (element ?? undefined) as HTMLInputElement | undefined;
}

/** The position in `after` that stands between the same letters as `position` does in `before`. */
export function movePosition(before: string, after: string, position: number): number {
  const head = before.slice(0, position);
  const tail = before.slice(position);
  if (!tail) return after.length;
  if (after.toLowerCase().startsWith(head.toLowerCase())) return position;
  if (after.toLowerCase().endsWith(tail.toLowerCase())) return after.length - tail.length;
  // Both sides have changed, as when a number is grouped anew.
  const letters = head.match(LETTER)?.length ?? 0;
  if (!letters) return 0;
  const last = [...after.matchAll(LETTER)][letters - 1];
  return last ? last.index + last[0].length : after.length;
}

/**
 * Call it before a field that shows `text` may be given another. A browser would move the caret to the end. The
 * returned function puts it back, once the field has been rendered.
 */
export function noteCaret(text: unknown): (() => void) | undefined {
  const element = focusedElement();
  if (typeof element?.selectionStart !== 'number' || element.value !== text) return undefined;
  const { value, selectionStart, selectionEnd, selectionDirection } = element;
  return () => {
    if (element.value === value) return;
    const move = (position: number): number => movePosition(value, element.value, position);
    element.setSelectionRange(move(selectionStart), move(selectionEnd!), selectionDirection ?? undefined);
  };
}

/** The focused input that shows `value`, if it is of a type whose caret no script can read or set. */
export function inputWithHiddenCaret(value: unknown): HTMLInputElement | undefined {
  const element = focusedElement();
  if (element?.type !== 'email' && element?.type !== 'number') return undefined;
  return element.value === value || element.valueAsNumber === value ? element : undefined;
}
