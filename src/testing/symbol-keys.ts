import { kindOf } from '../common/arguments/kinds.js';
import { createReplacer } from '../common/arguments/replace-deep.js';

/** A snapshot may still have symbol keys. They would be left behind on the way to another thread. */
export function dropSymbolKeys(copy: unknown[]): void {
  function drop(value: object): void {
    if (kindOf(value) !== 'object') return;
    for (const symbol of Object.getOwnPropertySymbols(value)) Reflect.deleteProperty(value, symbol);
  }
  createReplacer((value) => value, drop)(copy);
}
