import { createReplacer } from './replace-deep.js';
import { isResource } from './resources.js';
import type { Snapshot } from './parcel.js';
import { cannotCross, type Path, type Subject, unsendable } from './unsendable.js';

/** A value that only the engine can copy, such as a buffer or a `Blob`. */
export interface Opaque {
  value: object;
  path: Path;
  /** The engine would spoil it, so the original stands in for its copy. */
  isSpoiled: boolean;
}

export function engineCanClone(value: object): boolean {
  try {
    structuredClone!(value);
    return true;
  } catch {
    return false;
  }
}

/**
 * Finishes a snapshot that still holds the caller's opaque values. It is one clone of the whole, so that views
 * still share their buffer, and slots still point into `args`.
 */
export function cloneByEngine(subject: Subject, copy: Snapshot, opaque: Opaque[], transfer: object[]): void {
  const { args, slots, packed, rows } = copy;
  const resources = opaque.map(({ value }) => value).filter(isResource);
  const spoiled = opaque.filter(({ isSpoiled }) => isSpoiled).map(({ value }) => value);
  try {
    const clone = structuredClone!({ args, slots, packed, rows, resources, spoiled, transfer }, { transfer });
    const originals = new Map(clone.spoiled.map((lookalike, index) => [lookalike, spoiled[index]!]));
    if (originals.size) createReplacer((value) => originals.get(value) ?? value)([clone.args, clone.rows]);
    copy.args = clone.args;
    copy.slots = clone.slots;
    copy.packed = clone.packed;
    copy.rows = clone.rows;
    if (resources.length) copy.resources = clone.resources;
    if (transfer.length) copy.transfers = clone.transfer;
  } catch (cause) {
    const refused = opaque.find(({ value }) => !transfer.includes(value) && !engineCanClone(value));
    if (refused) throw unsendable(subject, refused.path, cannotCross(refused.value), cause);
    const moved = opaque.find(({ value }) => transfer.includes(value) || ArrayBuffer.isView(value));
    const problem = 'cannot be moved. Give transfer() only transferable objects that are not detached.';
    throw unsendable(subject, moved?.path ?? [0], problem, cause);
  }
}
