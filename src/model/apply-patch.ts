import { containerOf, keyed, type KeyedPatch, type Patch, type Piece } from '../common/model/patch.js';

/** The new state. It changes nothing in the old one, and shares with it every part that the patch leaves alone. */
export function applyPatch(before: unknown, patch: Patch, values: unknown[]): unknown {
  if (typeof patch === 'number') return values[patch];
  const kind = containerOf(before);
  if ('changes' in patch) return applyKeyed(before, kind === 'Map' ? 'Map' : 'Object', patch, values);
  if (kind === 'Set') return new Set(applyPieces([...(before as Set<unknown>)], patch.pieces, values));
  return applyPieces(before as unknown[], patch.pieces, values);
}

function applyPieces(before: unknown[], pieces: Piece[], values: unknown[]): unknown[] {
  const stretches = pieces.map((piece) => {
    if ('patch' in piece) return [applyPatch(before[piece.from], piece.patch, values)];
    if ('value' in piece) return values.slice(piece.value, piece.value + piece.count);
    return before.slice(piece.from, piece.from + piece.count);
  });
  // `concat` copies a long stretch many times faster than `flat`, but takes only so many arguments.
  return stretches.length < 1000 ? ([] as unknown[]).concat(...stretches) : stretches.flat();
}

function applyKeyed(value: unknown, kind: 'Object' | 'Map', patch: KeyedPatch, values: unknown[]): object {
  const before = keyed(value, kind);
  const keys = patch.keys ? applyPieces(before.keys, patch.keys, values) : before.keys;
  const entries = keys.map((key): [unknown, unknown] => [key, before.get(key)]);
  for (const change of patch.changes) {
    const entry = entries[change.at]!;
    entry[1] = applyPatch(entry[1], change.patch, values);
  }
  return kind === 'Map' ? new Map(entries) : (Object.fromEntries(entries) as object);
}
