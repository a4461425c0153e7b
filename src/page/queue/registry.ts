import { SignalWatch } from '../../common/collections/signal-watch.js';
import type { RegisterOptions } from '../api.js';

/** One registration. The registry holds it weakly; its implementation, its owner and its signal keep it alive. */
interface Entry {
  impl: object | undefined;
  readonly registry: Registry;
  /** The implementation and its owner, if they are DOM nodes. */
  readonly nodes: WeakRef<Node>[];
  readonly remove: () => void;
}

/** An entry's place in the list. */
interface Place {
  readonly entry: WeakRef<Entry>;
  newer: Place | undefined;
  older: Place | undefined;
}

/** The entries of each implementation and owner. A `WeakMap` lets an entry refer back to them, and not keep them. */
const entriesOf = /* @__PURE__ */ new WeakMap<object, Set<Entry>>();
const signals = /* @__PURE__ */ new SignalWatch<Entry>((entries) =>
  entries.forEach((entry) => entry.remove()),
);

/** Every search looks at this many registrations afresh. */
const ALWAYS_CHECKED = 32;

const weak = <T extends object>(value: T): WeakRef<T> => new WeakRef(value);
const isNode = (value: Partial<Node>): value is Node =>
  !!value.nodeType && typeof value.isConnected === 'boolean';
const isInDocument = (node: WeakRef<Node>): boolean => node.deref()?.isConnected ?? false;
const isCollected = (entry: Entry | undefined): boolean =>
  !entry || entry.nodes.some((node) => !node.deref());

/** The implementations of one feature, held weakly, in a linked list with the newest first. */
export class Registry {
  /** Whether one was garbage-collected while registered, and nothing has registered since. */
  collected = false;
  readonly #places = new Set<Place>();
  #newest: Place | undefined;
  #sweepAt = ALWAYS_CHECKED;
  /**
   * Where the last long search ended. Until the running script has finished, later searches jump there, so that
   * thousands of rows out of the document are passed once, and not for each command.
   */
  #shortcut: { to: Place | undefined } | undefined;

  get isEmpty(): boolean {
    return !this.#newest;
  }

  /** Returns what removes it. Holding that function keeps the implementation alive. */
  add(impl: object, { owner = impl, signal }: RegisterOptions, onRemove: () => void): () => void {
    if (this.#places.size >= this.#sweepAt) this.#sweep();
    const holders = [weak(impl), weak(owner)];
    const remove = (): void => {
      if (!entry.impl) return;
      entry.impl = undefined;
      for (const holder of holders) entriesOf.get(holder.deref()!)?.delete(entry);
      if (signal) signals.delete(signal, entry);
      this.#unlink(place);
      onRemove();
    };
    const entry: Entry = { impl, registry: this, nodes: [impl, owner].filter(isNode).map(weak), remove };
    const place: Place = { entry: weak(entry), newer: undefined, older: this.#newest };
    for (const holder of [impl, owner])
      entriesOf.set(holder, (entriesOf.get(holder) ?? new Set()).add(entry));
    if (signal) signals.add(signal, entry);
    if (this.#newest) this.#newest.newer = place;
    this.#newest = place;
    this.#places.add(place);
    this.collected = false;
    return remove;
  }

  remove(impl: object): void {
    for (const entry of [...(entriesOf.get(impl) ?? [])]) {
      if (entry.registry === this && entry.impl === impl) entry.remove();
    }
  }

  removeAll(): void {
    for (const place of [...this.#places].reverse()) {
      this.#unlink(place);
      place.entry.deref()?.remove();
    }
    this.collected = false;
  }

  /** The newest implementation that is alive and, if it is tied to the DOM, in the document. */
  find(): object | undefined {
    let place = this.#newest;
    let passed = 0;
    let impl: object | undefined;
    while (place) {
      const entry = place.entry.deref();
      if (entry?.nodes.every(isInDocument)) {
        impl = entry.impl;
        break;
      }
      const { older } = place;
      if (isCollected(entry)) this.#unlinkCollected(place);
      passed++;
      place = passed === ALWAYS_CHECKED && this.#shortcut ? this.#shortcut.to : older;
    }
    if (this.#shortcut) this.#shortcut.to = place;
    else if (passed > ALWAYS_CHECKED) this.#startShortcut(place);
    return impl;
  }

  #startShortcut(to: Place | undefined): void {
    this.#shortcut = { to };
    void Promise.resolve().then(() => {
      this.#shortcut = undefined;
    });
  }

  /** A search stops at the first live entry, so the collected ones behind it are removed each time the list doubles. */
  #sweep(): void {
    for (const place of this.#places) {
      if (isCollected(place.entry.deref())) this.#unlink(place);
    }
    this.#sweepAt = 2 * this.#places.size + ALWAYS_CHECKED;
  }

  #unlinkCollected(place: Place): void {
    this.#unlink(place);
    this.collected = true;
  }

  #unlink(place: Place): void {
    if (!this.#places.delete(place)) return;
    const { newer, older } = place;
    if (newer) newer.older = older;
    else this.#newest = older;
    if (older) older.newer = newer;
    if (this.#shortcut?.to === place) this.#shortcut.to = older;
    // A `Registration` that the app keeps must not keep the rest of the list.
    place.newer = undefined;
    place.older = undefined;
  }
}
