import { declarationOf } from '../arguments/classes.js';
import { store } from '../arguments/copier.js';
import { isDense, kindOf } from '../arguments/kinds.js';
import { KRelayError } from '../errors/error.js';
import { type Origin, origins } from './origins.js';
import { readMember, Thrown } from './thrown.js';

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

type Kind = 'array' | 'sparse array' | 'set' | 'map' | 'object';

/** One level of a value. Except in an array or a set, the items are keys and values in turn. */
interface Level {
  readonly kind: Kind;
  readonly items: unknown[];
  /** The prototype of a declared class. */
  readonly prototype?: object;
}

/** One object, list or map of the store, as one reading has found it. */
class CopyNode {
  readonly kind: Kind;
  /** A `CopyNode` stands for each item that is copied too. */
  readonly items: unknown[];
  readonly prototype: object | undefined;
  readonly parents: CopyNode[] = [];
  /** The store's own object. */
  source: object | undefined;
  copy: object | undefined;

  constructor({ kind, items, prototype }: Level) {
    this.kind = kind;
    this.items = items;
    this.prototype = prototype;
  }
}

const copyOf = (item: unknown): unknown => (item instanceof CopyNode ? item.copy : item);

function pairsToItems(pairs: Iterable<[unknown, unknown]>): unknown[] {
  const items: unknown[] = [];
  for (const [key, value] of pairs) items.push(key, value);
  return items;
}

function readMembers(value: object, names: string[]): unknown[] {
  const items: unknown[] = [];
  for (const name of names) items.push(name, readMember(value, name));
  return items;
}

/** Returns nothing for a date, a blob or the like. The mirror sends or refuses those as they are. */
function readLevel(value: object, library: Library): Level | undefined {
  const kind = kindOf(value);
  if (kind === 'array') {
    if (isDense(library.identityOf(value) as unknown[])) return { kind, items: [...(value as unknown[])] };
    return { kind: 'sparse array', items: readMembers(value, ['length', ...Object.keys(value)]) };
  }
  if (kind === 'set') return { kind, items: [...(value as Set<unknown>)] };
  if (kind === 'map') return { kind, items: pairsToItems(value as Map<unknown, unknown>) };
  if (kind === 'instance') {
    const { prototype } = declarationOf(value)!;
    return { kind: 'object', items: readMembers(value, Object.keys(value)), prototype };
  }
  if (kind !== 'object' && kind !== 'refused') return undefined;
  const members = library.membersOf(value) ?? (kind === 'object' ? Object.keys(value) : undefined);
  return members && { kind: 'object', items: readMembers(value, members) };
}

/** What `toData` gives for a converted instance. It is read only so that the library follows the changes within. */
function readData(value: object): Level | undefined {
  const conversion = declarationOf(value)?.conversion;
  try {
    return conversion && { kind: 'array', items: [conversion.toData(value)] };
  } catch {
    // The mirror meets that error again, and reports it with its path.
    return undefined;
  }
}

const EMPTY: Record<Kind, () => object> = {
  array: () => [],
  'sparse array': () => [],
  set: () => new Set(),
  map: () => new Map(),
  object: () => ({}),
};

function fill({ kind, items, copy, prototype }: CopyNode): void {
  if (kind === 'array') return items.forEach((item) => (copy as unknown[]).push(copyOf(item)));
  if (kind === 'set') return items.forEach((item) => (copy as Set<unknown>).add(copyOf(item)));
  for (let index = 0; index < items.length; index += 2) {
    const [key, value] = [copyOf(items[index]), copyOf(items[index + 1])];
    if (kind === 'map') (copy as Map<unknown, unknown>).set(key, value);
    else if (value instanceof Thrown) value.defineOn(copy!, key as string, true);
    else store(copy as Record<string, unknown>, key as string, value);
  }
  if (prototype) Object.setPrototypeOf(copy, prototype);
}

function haveSameItems(node: CopyNode, last: CopyNode): boolean {
  const { items } = node;
  return (
    node.kind === last.kind &&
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
  /** By the identity of their sources. */
  readonly #origins = new WeakMap<object, Origin>();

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
    for (const node of changed) if (node.source) origins.set(node.copy!, this.#originOf(node.source));
    this.#last = nodes;
    return copyOf(root.items[0]) as State;
  }

  #originOf(source: object): Origin {
    const identity = this.#library.identityOf(source);
    const origin = this.#origins.get(identity) ?? { value: source };
    origin.value = source;
    this.#origins.set(identity, origin);
    return origin;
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
        // The app uses a proxy, if there is one.
        if (value !== identity || !nodes.get(identity)!.source) nodes.get(identity)!.source = value;
      } else {
        const data = readData(value);
        if (data) unopened.push(new CopyNode(data));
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
