// Until a page has hydrated, and its store or model has loaded, a hook shows a stand-in for the real value. A binding
// may write that back, or fill it in if it is empty. Such a write-back must not replace the real value.
import { bindableOf } from '../common/state/bindable.js';
import type { Readable } from '../common/state/readable.js';
import type { StatusState } from '../common/state/status.js';
import type { KeyOf, Settings, Written } from '../settings/api.js';

export interface Access<Value, Entered> {
  get(): Value;
  set(value: Entered): void;
}

export interface Bound<Value, Entered> extends Access<Value, Entered> {
  showsStandIn(): boolean;
  onWriteBack?(value: Entered): void;
}

/** How a framework tells its bindings from the app's own code. */
export interface Mounting {
  /** Stands for the part of a component that is running. In an event handler or a timer, there is none. */
  findScene(): unknown;
  /** Whether a binding makes this write, whichever scene has read the stand-in. */
  isBinding(value: unknown, lastRead: { value: unknown } | undefined): boolean;
}

export const isEmpty = (value: unknown): boolean => (value ?? '') === '';

export function isLoading(status: Readable<StatusState<unknown>> | undefined): boolean {
  const now = status?.getState().status;
  return now === 'idle' || now === 'starting';
}

/** A model whose worker starts again shows its last state meanwhile, which is no stand-in. */
export function awaitsState(model: Readable<unknown>): boolean {
  const bindable = bindableOf(model);
  return isLoading(bindable?.status) && !bindable!.hasState();
}

/** An element fires these some time after each change, even after one that its binding has made. */
const ECHOES = ['toggle', 'volumechange', 'ratechange'];

/** Whether an element only tells of the value that it was given. If that is empty, it has kept its own default. */
export function isEcho(value: unknown, shown: () => unknown): boolean {
  if (!ECHOES.includes(globalThis.event?.type ?? '')) return false;
  const given = shown();
  const isDefault = value === false || value === 1;
  return Number(value) === Number(given) || (isEmpty(given) && isDefault);
}

/** Passes on every write but a write-back: that of a binding, or of a scene that has just read the stand-in. */
export function withoutWriteBacks<Value, Entered>(
  bound: Bound<Value, Entered>,
  { findScene, isBinding }: Mounting,
): Access<Value, Entered> {
  let lastRead: { value: unknown; scene: unknown } | undefined;

  function isWriteBack(value: unknown): boolean {
    const scene = bound.showsStandIn() && findScene();
    if (!scene) return false;
    const followsRead =
      lastRead?.scene === scene && (isEmpty(lastRead.value) || Object.is(value, lastRead.value));
    return followsRead || isBinding(value, lastRead);
  }

  return {
    get() {
      const value = bound.get();
      lastRead = { value, scene: bound.showsStandIn() && findScene() };
      return value;
    },
    set(value) {
      if (isWriteBack(value)) bound.onWriteBack?.(value);
      else if (!lastRead || !isEcho(value, bound.get)) bound.set(value);
    },
  };
}

/** `if (!id.value) id.value = newId()` looks like a binding. So a setting that is really empty is filled in. */
export function fillIfEmpty<Values, Key extends KeyOf<Values>>(
  settings: Settings<Values>,
  key: Key,
  value: Written<Values, Key>,
): void {
  if (isEmpty(value) || !isEmpty(settings.getDefault(key))) return;
  void settings.update((draft) => {
    if (isEmpty(draft[key])) draft[key] = value as Values[Key];
  });
}
