function focusedField(): HTMLInputElement | undefined {
  let element = globalThis.document?.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return typeof (element as HTMLInputElement | null)?.selectionStart === 'number'
    ? (element as HTMLInputElement)
    : undefined;
}

/**
 * Call it just before a field that shows `typed` is given another text. A browser would move the caret to the end,
 * so this puts it back once the framework has rendered, which each does in a microtask.
 */
export async function keepCaret(typed: unknown): Promise<void> {
  const field = focusedField();
  if (!field || field.value !== typed || field.selectionStart === field.value.length) return;
  const { selectionStart, selectionEnd, selectionDirection } = field;
  for (let count = 0; count < 4; count++) await Promise.resolve();
  if (field.value !== typed)
    field.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined);
}
