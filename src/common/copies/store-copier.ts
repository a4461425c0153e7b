import { KRelayError } from '../errors/error.js';
import { findDetached, withAncestors } from './ancestors.js';
import { CopyNode, copyOf, renewCopies } from './copy-node.js';
import { hasLevel, isFixed, type Level, readLevel } from './levels.js';
import type { Library, Tracker } from './library.js';

/** A reading that meets more objects than this most likely has no end, and would use up the memory. */
const MAX_NODES = 1_000_000;
const NO_END =
  'The state has over a million objects. Look for a getter that makes a new object of its own class, and make it a method.';

type Outcome<Value> = { value: Value } | { error: unknown };

function attempt<Value>(action: () => Value): Outcome<Value> {
  try {
    return { value: action() };
  } catch (error) {
    return { error };
  }
}

function unwrap<Value>(outcome: Outcome<Value>): Value {
  if ('error' in outcome) throw outcome.error;
  return outcome.value;
}

const standsFor = (item: unknown, value: unknown): boolean =>
  item instanceof CopyNode ? item.value === value : Object.is(item, value);

/**
 * Turns a store that changes in place into a series of immutable states. Each object keeps its frozen copy until it
 * has changed, so the mirror can skip it. An object that the library observes is read only when the library says so.
 */
export class StoreCopier<State> {
  readonly #library: Library;
  readonly #readState: () => State;
  /** Its one item is the state. */
  readonly #root = new CopyNode([]);
  /** The nodes of the state, by the identity of their values. */
  readonly #nodes = new Map<object, CopyNode>();
  /** An object that returns to the state gets its node back, so the mirror knows the object. */
  readonly #dropped = new WeakMap<object, CopyNode>();
  /** The nodes that are new, or of whose change the library has told. */
  readonly #unread = new Set<CopyNode>();
  /** The nodes that can change untold. Each reading reads them all. */
  readonly #unobserved = new Set<CopyNode>();
  /** The nodes whose items have changed since their last copy. */
  readonly #changed = new Set<CopyNode>();
  /** The nodes that have lost a parent, and so may have left the state. */
  readonly #unlinked = new Set<CopyNode>();
  #tracker: Tracker | undefined;
  /** The last reading. An error is kept too, as a computed value of Vue throws only once, and then gives its old value. */
  #outcome!: Outcome<State>;
  #isCurrent = false;

  constructor(library: Library, readState: () => State) {
    this.#library = library;
    this.#readState = readState;
  }

  /** Reads the store, so that the tracker follows all of it. */
  follow(tracker: Tracker): void {
    this.#tracker = tracker;
    for (const node of this.#nodes.values()) this.#unread.add(node);
    this.#readFollowing(tracker);
  }

  /** From now on, each `getState` reads the whole store. */
  stopFollowing(): void {
    for (const node of [this.#root, ...this.#nodes.values()]) {
      node.stopTracking?.();
      node.stopTracking = undefined;
      this.#unread.add(node);
    }
    this.#tracker!.stop();
    this.#tracker = undefined;
  }

  getState(): State {
    const tracker = this.#tracker;
    if (!tracker) return this.#read();
    tracker.catchUp();
    if (!this.#isCurrent) this.#readFollowing(tracker);
    return unwrap(this.#outcome);
  }

  /** The root's tracking also covers the getters of the objects that the library does not observe. */
  #readFollowing(tracker: Tracker): void {
    this.#isCurrent = true;
    tracker.runReading(() => (this.#outcome = this.#track(this.#root, () => this.#read())));
  }

  #noteChange(node: CopyNode): void {
    this.#unread.add(node);
    this.#isCurrent = false;
  }

  /** What was read before an error is followed too. */
  #track<Value>(node: CopyNode, read: () => Value): Outcome<Value> {
    const outcomes: Outcome<Value>[] = [];
    node.stopTracking?.();
    node.stopTracking = this.#tracker!.track(
      () => outcomes.push(attempt(read)),
      () => this.#noteChange(node),
      node === this.#root ? undefined : node.value,
    );
    // The library keeps the functions above, and they must not keep the outcome.
    return outcomes.pop()!;
  }

  #read(): State {
    try {
      this.#readFromRoot();
    } finally {
      this.#dropDetached();
    }
    // The library may have told of a change in place that no copy shows, as that of bytes. A new state says so.
    const [top] = this.#root.items;
    if (this.#tracker && top instanceof CopyNode) this.#changed.add(top);
    renewCopies(new Set(withAncestors(this.#changed).keys()));
    this.#changed.clear();
    return copyOf(top) as State;
  }

  /** It goes down from the root, so that it reads nothing which has left the state. mobx-state-tree would complain. */
  #readFromRoot(): void {
    for (const node of this.#unobserved) this.#unread.add(node);
    const ways = withAncestors(this.#unread);
    const reached = new Set([this.#root]);
    const onLink = (child: CopyNode): void => {
      // A node that was read may be due again, through a better proxy.
      if (this.#unread.has(child)) reached.delete(child);
      if (this.#unread.has(child) || ways.has(child)) reached.add(child);
    };
    this.#setLevel(this.#root, { kind: 'array', items: [this.#readState()] }, onLink);
    this.#unread.delete(this.#root);
    // The set grows during the loop.
    for (const node of reached) {
      if (reached.size > MAX_NODES) throw new KRelayError('unsendable', NO_END);
      if (this.#unread.has(node)) this.#setLevel(node, this.#readLevel(node), onLink);
      for (const child of ways.get(node) ?? []) if (child.hasParent(node)) reached.add(child);
    }
  }

  #readLevel(node: CopyNode): Level {
    const read = (): Level => readLevel(node.value, this.#library);
    const isObserved = !!this.#tracker && this.#library.rankOf(node.value) > 0;
    const level = isObserved ? unwrap(this.#track(node, read)) : read();
    if (isObserved || isFixed(node.value, level.kind)) this.#unobserved.delete(node);
    else this.#unobserved.add(node);
    this.#unread.delete(node);
    return level;
  }

  /** The ends of a list are most often as they were, and only the items between them are looked up. */
  #setLevel(node: CopyNode, { kind, items }: Level, onLink: (child: CopyNode) => void): void {
    const before = node.items;
    const most = Math.min(before.length, items.length);
    let [start, end, endBefore] = [0, items.length, before.length];
    for (; start < most && standsFor(before[start], items[start]); start++) items[start] = before[start];
    while (Math.min(end, endBefore) > start && standsFor(before[endBefore - 1], items[end - 1])) {
      items[--end] = before[--endBefore];
    }
    for (let index = start; index < end; index++) items[index] = this.#itemOf(items[index]);

    const [lost, gained] = [before.slice(start, endBefore), items.slice(start, end)];
    const isSame =
      lost.length === gained.length && lost.every((item, index) => Object.is(item, gained[index]));
    if (!isSame || kind !== node.kind || !node.copy) this.#changed.add(node);
    node.kind = kind;
    node.items = items;
    for (const item of lost) if (item instanceof CopyNode) this.#unlink(item, node);
    for (const item of gained) {
      if (!(item instanceof CopyNode)) continue;
      item.addParent(node);
      onLink(item);
    }
  }

  #itemOf(value: unknown): unknown {
    if (typeof value !== 'object' || !value) return value;
    const library = this.#library;
    const identity = library.identityOf(value);
    let node = this.#nodes.get(identity);
    if (!node) {
      if (!hasLevel(value, library)) return value;
      node = this.#dropped.get(identity) ?? new CopyNode(value);
      node.value = value;
      this.#nodes.set(identity, node);
      this.#unread.add(node);
    } else if (node.value !== value && library.rankOf(value) > library.rankOf(node.value)) {
      node.value = value;
      this.#unread.add(node);
    }
    return node;
  }

  #unlink(child: CopyNode, parent: CopyNode): void {
    child.removeParent(parent);
    this.#unlinked.add(child);
  }

  #dropDetached(): void {
    const inState = new Set([this.#root]);
    // The set grows during the loop.
    for (const node of this.#unlinked) {
      const detached = findDetached(node, inState) ?? [];
      for (const each of detached) this.#drop(each);
      for (const each of detached) this.#unlinked.delete(each);
      this.#unlinked.delete(node);
    }
  }

  #drop(node: CopyNode): void {
    for (const item of node.items) if (item instanceof CopyNode) this.#unlink(item, node);
    node.items = [];
    node.copy = undefined;
    node.stopTracking?.();
    node.stopTracking = undefined;
    const identity = this.#library.identityOf(node.value);
    this.#nodes.delete(identity);
    this.#dropped.set(identity, node);
    for (const nodes of [this.#unread, this.#unobserved, this.#changed]) nodes.delete(node);
  }
}
