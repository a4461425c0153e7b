import { tagOf } from '../common/checks/shapes.js';

const MAX_ITEMS = 6;
const MAX_DEPTH = 2;
const MAX_STRING = 80;

function list<Item>(items: Item[], total: number, show: (item: Item) => string): string {
  return [...items.slice(0, MAX_ITEMS).map(show), ...(total > MAX_ITEMS ? ['…'] : [])].join(', ');
}

function show(value: unknown, depth: number): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > MAX_STRING ? `${value.slice(0, MAX_STRING)}…` : value);
  if (typeof value === 'function') return 'ƒ';
  if (typeof value !== 'object' || !value) return String(value);
  if (value instanceof Date) return `Date(${value.toJSON()})`;
  if (Array.isArray(value)) {
    return depth < MAX_DEPTH ? `[${list(value, value.length, (item) => show(item, depth + 1))}]` : '[…]';
  }
  const tag = tagOf(value);
  if (tag !== 'Object') return tag;
  if (depth >= MAX_DEPTH) return '{…}';
  const keys = Object.keys(value);
  const field = (key: string): string => {
    // Looking must not run the app's getters.
    const property = Object.getOwnPropertyDescriptor(value, key)!;
    return `${key.slice(0, MAX_STRING)}: ${property.get ? '(getter)' : show(property.value, depth + 1)}`;
  };
  return `{ ${list(keys, keys.length, field)} }`;
}

/** Arguments as a short text, which keeps none of them alive. */
export function preview(args: readonly unknown[]): string {
  return list([...args], args.length, (value) => show(value, 0));
}

const MAX_LINES = 400;
const MAX_LISTED = 20;

function childrenOf(value: unknown): [name: string, child: unknown][] | undefined {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
    const children: [string, unknown][] = [];
    for (const [key, child] of value.entries() as Iterable<[unknown, unknown]>) {
      if (children.length > MAX_LISTED) break;
      children.push([value instanceof Set ? '-' : `${show(key, 1)}:`, child]);
    }
    return children;
  }
  if (tagOf(value) !== 'Object') return undefined;
  const keys = Object.keys(value as object).slice(0, MAX_LISTED + 1);
  return keys.map((key) => [
    `${key.slice(0, MAX_STRING)}:`,
    Object.getOwnPropertyDescriptor(value, key)!.value,
  ]);
}

/** A state as indented lines, with the first items of each list. */
export function outline(state: unknown): string {
  const lines: string[] = [];
  function add(name: string, value: unknown, trail: unknown[]): void {
    const indent = '  '.repeat(trail.length);
    const children = trail.includes(value) ? undefined : childrenOf(value);
    if (lines.length >= MAX_LINES) return;
    if (!children?.length) return void lines.push(`${indent}${name} ${show(value, 1)}`);
    const { length, size = length } = value as { length?: number; size?: number };
    lines.push(tagOf(value) === 'Object' ? indent + name : `${indent}${name} ${tagOf(value)}(${size})`);
    for (const [key, child] of children.slice(0, MAX_LISTED)) add(key, child, [...trail, value]);
    if (children.length > MAX_LISTED) lines.push(`${indent}  …`);
  }
  add('state:', state, []);
  return lines.length >= MAX_LINES ? `${lines.slice(0, MAX_LINES).join('\n')}\n…` : lines.join('\n');
}
