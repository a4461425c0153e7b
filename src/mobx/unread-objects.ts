import {
  isComputedProp,
  isObservableArray,
  isObservableMap,
  isObservableObject,
  isObservableProp,
  isObservableSet,
  observe,
} from 'mobx';
import { inheritedGetters } from '../common/arguments/kinds.js';
import type { Cancel } from '../common/timer.js';

export const isContainer = (value: unknown): value is object =>
  isObservableObject(value) || isObservableArray(value) || isObservableMap(value) || isObservableSet(value);

/** The values of an object's observable fields. A decorator puts its field on the prototype. */
function valuesOfFields(owner: object): unknown[] {
  // mobx-state-tree complains of a read of a node that has left its tree, as this one may have.
  if ('$treenode' in owner) return [];
  return [...Object.keys(owner), ...inheritedGetters(owner)]
    .filter((name) => isObservableProp(owner, name) && !isComputedProp(owner, name))
    .map((name) => Reflect.get(owner, name) as unknown);
}

/**
 * A read notices only its first change. This hears the later changes of an object until it is read again, and those of
 * the new objects in its fields. So the store goes on telling, and progress shows during a long loop.
 */
export class UnreadObjects {
  readonly #isRead: (value: object) => boolean;
  readonly #onChange: () => void;
  readonly #observed = new Map<object, Cancel>();

  constructor(isRead: (value: object) => boolean, onChange: () => void) {
    this.#isRead = isRead;
    this.#onChange = onChange;
  }

  add(first: unknown): void {
    const values = [first];
    // The list grows during the loop.
    for (const value of values) {
      if (!isContainer(value) || this.#observed.has(value) || this.#isRead(value)) continue;
      this.#observed.set(value, observe(value, this.#onObserved));
      if (isObservableObject(value)) for (const each of valuesOfFields(value)) values.push(each);
    }
  }

  clear(): void {
    for (const stop of this.#observed.values()) stop();
    this.#observed.clear();
  }

  readonly #onObserved = (change: { observableKind: string; newValue?: unknown }): void => {
    if (change.observableKind === 'object') this.add(change.newValue);
    this.#onChange();
  };
}
