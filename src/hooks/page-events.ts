// All fields share one listener for each event. A page takes longer to add or remove a listener, the more it has.

const EVENTS = ['compositionstart', 'compositionend', 'focusout', 'visibilitychange', 'pagehide'];

type Listener = (type: string) => void;

const listeners = /* @__PURE__ */ new Set<Listener>();
let mountedFields = 0;
/** Where an input method is composing. */
let composingIn: Partial<Node> | undefined;

function onEvent({ type, target }: Event): void {
  if (type === 'compositionstart') composingIn = target as Node;
  if (type === 'compositionend' || type === 'focusout') composingIn = undefined;
  for (const listener of [...listeners]) listener(type);
}

/** An input that is removed may never tell that its composition has ended. */
export const isComposing = (): boolean => !!composingIn && composingIn.isConnected !== false;

/** Follows the page for one mounted field, until the returned function is called. */
export function followPage(): () => void {
  if (mountedFields++ === 0) for (const type of EVENTS) globalThis.addEventListener?.(type, onEvent, true);
  return () => {
    if (--mountedFields > 0) return;
    for (const type of EVENTS) globalThis.removeEventListener?.(type, onEvent, true);
    composingIn = undefined;
  };
}

/** Tells of each of those events, until the returned function is called. */
export function watchPage(listener: Listener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
