import { hidesAllData } from '../arguments/hidden-data.js';
import { isError } from '../arguments/errors.js';
import { tagOf } from '../checks/shapes.js';
import { KRelayError } from '../errors/error.js';

/** What the copier has to know of a store library. */
export interface Library {
  /** The same object for a value and for each proxy of it. */
  identityOf(value: object): object;
  /** The members of an object that the library observes, and nothing for any other object. */
  membersOf(value: object): string[] | undefined;
}

/** A state that has more objects than this most likely has no end, and the walk would use up the memory. */
const MAX_NODES = 1_000_000;
const NO_END =
  'The state has over a million objects. Look for a getter that makes a new object of its own class, and make it a method.';

type Kind = 'array' | 'set' | 'map' | 'object';

/** One level of a value. The items of a map or an object are its keys and values in turn. */
interface Level {
  readonly kind: Kind;
  readonly items: unknown[];
}

/** One object, list or map of the store, as one reading has found it. */
class CopyNode {
  readonly kind: Kind;
  /** A `CopyNode` stands for each item that is copied too. */
  readonly items: unknown[];
  readonly parents: CopyNode[] = [];
  copy: object | undefined;

  constructor({ kind, items }: Level) {
    this.kind = kind;
    this.items = items;
  }
}

const copyOf = (item: unknown): unknown => (item instanceof CopyNode ? item.copy : item);

/** The names of the getters that an object has from its classes. */
export function inheritedGetters(value: object): string[] {
  const getters: string[] = [];
  let prototype = Object.getPrototypeOf(value) as object | null;
  // The last prototype is `Object`'s, of whichever realm.
  while (prototype && Object.getPrototypeOf(prototype)) {
    for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (get) getters.push(name);
    }
    prototype = Object.getPrototypeOf(prototype) as object;
  }
  return getters;
}

function pairsToItems(pairs: Iterable<[unknown, unknown]>): unknown[] {
  const items: unknown[] = [];
  for (const [key, value] of pairs) items.push(key, value);
  return items;
}

/** Returns nothing for a date, a blob or the like. The mirror sends or refuses those by its own rules. */
function readLevel(value: object, library: Library): Level | undefined {
  if (Array.isArray(value)) return { kind: 'array', items: [...value] };
  const tag = tagOf(value);
  if (tag === 'Set' || value instanceof Set) return { kind: 'set', items: [...(value as Set<unknown>)] };
  if (tag === 'Map' || value instanceof Map) {
    return { kind: 'map', items: pairsToItems(value as Map<unknown, unknown>) };
  }
  if (tag !== 'Object' || isError(value)) return undefined;
  const members = library.membersOf(value);
  if (!members?.length && hidesAllData(value)) return undefined;
  const items: unknown[] = [];
  for (const name of members ?? Object.keys(value)) items.push(name, Reflect.get(value, name));
  return { kind: 'object', items };
}

const EMPTY: Record<Kind, () => object> = {
  array: () => [],
  set: () => new Set(),
  map: () => new Map(),
  object: () => ({}),
};

function setMember(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') object[name] = value;
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}

function fill({ kind, items, copy }: CopyNode): void {
  if (kind === 'array') return items.forEach((item) => (copy as unknown[]).push(copyOf(item)));
  if (kind === 'set') return items.forEach((item) => (copy as Set<unknown>).add(copyOf(item)));
  for (let index = 0; index < items.length; index += 2) {
    const [key, value] = [copyOf(items[index]), copyOf(items[index + 1])];
    if (kind === 'map') (copy as Map<unknown, unknown>).set(key, value);
    else setMember(copy as Record<string, unknown>, key as string, value);
  }
}

function haveSameItems(node: CopyNode, last: CopyNode): boolean {
  const { items } = node;
  return (
    items.length === last.items.length &&
    items.every((item, index) => Object.is(copyOf(item), copyOf(last.items[index])))
  );
}

/**
 * Turns a store that changes in place into a series of immutable states. What has not changed keeps its copy, which
 * is frozen, so the mirror can skip it. The walk has no recursion, so neither depth nor cycles need special care.
 */
export class StoreCopier {
  readonly #library: Library;
  /** The nodes of the last state, by the identity of their sources. */
  #last = new Map<object, CopyNode>();

  constructor(library: Library) {
    this.#library = library;
  }

  /** It reads every member of the state, so a library that tracks reads then follows them all. */
  copy<State>(state: State): State {
    const root = new CopyNode({ kind: 'array', items: [state] });
    const nodes = this.#findNodes(root);
    const changed = this.#findChanged(nodes);
    for (const node of changed) node.copy = EMPTY[node.kind]();
    for (const node of changed) fill(node);
    for (const node of changed) Object.freeze(node.copy);
    this.#last = nodes;
    return copyOf(root.items[0]) as State;
  }

  #findNodes(root: CopyNode): Map<object, CopyNode> {
    const nodes = new Map<object, CopyNode>();
    /** By each face under which a node was found. Only a read through a proxy is tracked, so each face is read. */
    const found = new Map<object, CopyNode | undefined>();
    const unopened = [root];

    const nodeOf = (value: object): CopyNode | undefined => {
      if (found.has(value)) return found.get(value);
      const level = readLevel(value, this.#library);
      const identity = this.#library.identityOf(value);
      if (level) {
        unopened.push(new CopyNode(level));
        if (!nodes.has(identity)) nodes.set(identity, unopened.at(-1)!);
      }
      found.set(value, nodes.get(identity));
      return nodes.get(identity);
    };

    // The list grows during the loop.
    for (const parent of unopened) {
      if (unopened.length > MAX_NODES) throw new KRelayError('unsendable', NO_END);
      parent.items.forEach((item, index) => {
        const node = typeof item === 'object' && item ? nodeOf(item) : undefined;
        if (!node) return;
        node.parents.push(parent);
        parent.items[index] = node;
      });
    }
    return nodes;
  }

  /** Gives each node its last copy, and returns those that need a new one. */
  #findChanged(nodes: Map<object, CopyNode>): Set<CopyNode> {
    for (const [identity, node] of nodes) node.copy = this.#last.get(identity)?.copy;
    const changed = new Set<CopyNode>();
    for (const [identity, node] of nodes) {
      const last = this.#last.get(identity);
      if (!last || !haveSameItems(node, last)) changed.add(node);
    }
    // The set grows during the loop.
    for (const node of changed) for (const parent of node.parents) changed.add(parent);
    return changed;
  }
}
