import type { RegisterOptions } from './api.js';

interface Entry {
  impl: object | undefined;
  /** The implementation or its owner, if they are DOM nodes. */
  readonly nodes: WeakRef<Node>[];
  readonly remove: () => void;
}

/**
 * What keeps an entry alive: its implementation, its owner and its signal. A `WeakMap` lets the entry refer back
 * to them without keeping them alive in turn.
 */
const anchored = /* @__PURE__ */ new WeakMap<object, Set<Entry>>();

const weak = <T extends object>(value: T): WeakRef<T> => new WeakRef(value);
const isNode = (value: Partial<Node>): value is Node =>
  !!value.nodeType && typeof value.isConnected === 'boolean';
const isInDocument = (node: WeakRef<Node>): boolean | undefined => node.deref()?.isConnected;
const isCollected = (reference: WeakRef<object>): boolean => !reference.deref();

/** The implementations of one feature, held weakly, newest first. */
export class Registry {
  /** Whether one was garbage-collected while registered, and nothing has registered since. */
  collected = false;
  #entries: WeakRef<Entry>[] = [];

  get isEmpty(): boolean {
    return !this.#entries.length;
  }

  /** Returns what removes it. Holding that function keeps the implementation alive. */
  add(impl: object, { owner, signal }: RegisterOptions, onRemove: () => void): () => void {
    const nodes = [impl, owner ?? impl].filter(isNode).map(weak);
    const anchors = [impl, owner ?? impl, signal ?? impl].map(weak);
    const remove = (): void => {
      if (!entry.impl) return;
      entry.impl = undefined;
      for (const anchor of anchors) anchored.get(anchor.deref()!)?.delete(entry);
      signal?.removeEventListener('abort', remove);
      this.#entries = this.#entries.filter((other) => other.deref() !== entry);
      onRemove();
    };
    const entry: Entry = { impl, nodes, remove };
    for (const reference of anchors) {
      const anchor = reference.deref()!;
      anchored.set(anchor, (anchored.get(anchor) ?? new Set()).add(entry));
    }
    signal?.addEventListener('abort', remove);
    this.#entries = [weak(entry), ...this.#entries.filter((other) => other.deref())];
    this.collected = false;
    return remove;
  }

  /** Removes that implementation, or else all. */
  remove(impl?: object): void {
    for (const reference of this.#entries) {
      const entry = reference.deref();
      if (!impl || entry?.impl === impl) entry?.remove();
    }
  }

  /** The newest implementation that is alive and, if it is tied to the DOM, in the document. */
  find(): object | undefined {
    for (const reference of this.#entries) {
      const entry = reference.deref();
      if (entry?.nodes.every(isInDocument)) return entry.impl;
      if (!entry || entry.nodes.some(isCollected)) {
        this.#entries = this.#entries.filter((other) => other !== reference);
        this.collected = true;
      }
    }
  }
}
