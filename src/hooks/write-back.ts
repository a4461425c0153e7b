// Until a page has hydrated, and its store or model has loaded, a hook shows a stand-in for the real value. A binding
// may write that back, or fill it in if it is empty. Such a write-back must not replace the real value.
import { bindableOf } from '../common/state/bindable.js';
import type { Readable } from '../common/state/readable.js';
import type { StatusState } from '../common/state/status.js';
import { isEcho, mayBeFilledInByElement } from './echo.js';
import { isEmpty } from './empty.js';

export interface Access<Value, Entered> {
  get(): Value;
  set(value: Entered): void;
}

export interface Bound<Value, Entered> extends Access<Value, Entered> {
  showsStandIn(): boolean;
  /** Writes the value once the real one is there, if that is empty. */
  fillIfEmpty(value: Entered): Promise<void>;
}

/** How a framework tells its bindings from the app's own code. */
export interface Mounting {
  /** Stands for the part of a component that is running. In an event handler or a timer, there is none. */
  findScene(): unknown;
  /** Whether a binding makes this write, whichever scene has read the stand-in. */
  isBinding(value: unknown, lastRead: { value: unknown } | undefined): boolean;
}

export function isLoading(status: Readable<StatusState<unknown>> | undefined): boolean {
  const now = status?.getState().status;
  return now === 'idle' || now === 'starting';
}

/** A model whose worker starts again shows its last state meanwhile, which is no stand-in. */
export function awaitsState(model: Readable<unknown>): boolean {
  const bindable = bindableOf(model);
  return isLoading(bindable?.status) && !bindable!.hasState();
}

/** Passes on every write but a write-back: that of a binding, or of a scene that has just read the stand-in. */
export function withoutWriteBacks<Value, Entered>(
  bound: Bound<Value, Entered>,
  { findScene, isBinding }: Mounting,
): Access<Value, Entered> {
  let lastRead: { value: unknown; scene: unknown } | undefined;
  /** A value that has been filled in is a stand-in too, until it is saved or given up. */
  let pendingFills = 0;
  const showsStandIn = (): boolean => pendingFills > 0 || bound.showsStandIn();

  function fill(value: Entered): void {
    // A server has no real value to wait for.
    if (!('document' in globalThis)) return;
    pendingFills++;
    void bound.fillIfEmpty(value).finally(() => pendingFills--);
  }

  function isWriteBack(value: unknown): boolean {
    if (!showsStandIn()) return false;
    if (lastRead && mayBeFilledInByElement(value, lastRead.value)) return true;
    const scene = findScene();
    if (!scene) return false;
    const followsRead =
      lastRead?.scene === scene && (isEmpty(lastRead.value) || Object.is(value, lastRead.value));
    return followsRead || isBinding(value, lastRead);
  }

  return {
    get() {
      const value = bound.get();
      lastRead = { value, scene: showsStandIn() && findScene() };
      return value;
    },
    set(value) {
      if (lastRead && isEcho(value, bound.get)) return;
      if (!isWriteBack(value)) return bound.set(value);
      if (isEmpty(lastRead?.value) && !isEmpty(value)) fill(value);
    },
  };
}
