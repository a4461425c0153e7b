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
