import { Copier } from './copier.js';
import type { Snapshot, SnapshotPolicy } from './parcel.js';
import { jsonBytes, VALUE_BYTES } from './sizes.js';
import type { Subject } from './unsendable.js';

/**
 * Copies arguments as `structuredClone` would, but unwraps proxies, keeps errors whole, sets references aside and
 * moves what is marked with `transfer`. `args` has to be an array that the caller will not change.
 */
export function snapshot(subject: Subject, args: unknown[], policy: SnapshotPolicy): Snapshot {
  let bytes = VALUE_BYTES;
  for (let index = 0; index < args.length; index++) {
    const added = jsonBytes(args[index]);
    if (!added) return new Copier(subject, policy).copyArguments(args);
    bytes += added;
  }
  return { args, json: true, bytes };
}
