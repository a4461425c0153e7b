import { isError } from '../common/arguments/errors.js';
import { cannotCross, type Path, type Subject, unsendable } from '../common/arguments/unsendable.js';
import { isObject, tagOf } from '../common/checks/shapes.js';

const childrenOf = (value: object): Record<string, unknown> =>
  (value instanceof Map || value instanceof Set ? [...value] : value) as Record<string, unknown>;

/**
 * Node and jsdom write platform classes in JavaScript, so `structuredClone` there copies the fields of an `Event`, which
 * a browser would refuse. This holds `copy` to what a browser would have made.
 */
export function matchBrowser(subject: Subject, args: unknown[], copy: unknown[]): void {
  const seen = new Set<object>();

  function visit(original: object, copied: object, path: Path): void {
    if (seen.has(original) || ArrayBuffer.isView(original) || isError(original)) return;
    seen.add(original);
    // They would be left behind on the way to the page.
    if (tagOf(copied) === 'Object')
      for (const symbol of Object.getOwnPropertySymbols(copied)) Reflect.deleteProperty(copied, symbol);
    const holder = childrenOf(copied);
    for (const [key, value] of Object.entries(childrenOf(original))) {
      const twin = holder[key];
      if (!isObject(value) || !isObject(twin)) continue;
      const tag = tagOf(value);
      if (tag === tagOf(twin) || isError(value)) visit(value, twin, [...path, key]);
      else if (tag in globalThis || 'nodeType' in value)
        throw unsendable(subject, [...path, key], cannotCross(value));
    }
  }

  visit(args, copy, []);
}
