import type { Snapshot, SnapshotPolicy } from '../../../common/arguments/parcel.js';
import { snapshot } from '../../../common/arguments/snapshot.js';
import { Thrown } from '../../../common/state/thrown.js';
import { asError } from '../../common/parcels.js';
import { LEAF, TEXT, type TextChange } from '../../common/patch.js';
import { pathOf, type Visit } from './visit.js';

const LEAVES_PER_SLICE = 4000;
const POLICY: SnapshotPolicy = { noTransfers: 'cannot move, as the store still holds it' };

function contentOf({ kind, source, old }: Visit): unknown {
  if (kind === LEAF) return source instanceof Thrown ? asError(source.error) : source;
  const text = source as string;
  const start = old?.kind === TEXT ? (old.source as string) : undefined;
  const hasGrown = start !== undefined && text.startsWith(start);
  return (hasGrown ? [old!.id, text.slice(start.length)] : [undefined, text]) satisfies TextChange;
}

/** Copies the new leaves and texts, in slices. If one cannot cross, it throws an error with that one's path. */
export function copyLeaves(name: string, changed: Visit[]): Snapshot[] {
  const subject = { feature: name, method: 'store', name: `the state of ${name}` };
  const leaves = changed.filter(({ kind }) => kind === LEAF || kind === TEXT);
  const copies: Snapshot[] = [];
  try {
    for (let start = 0; start < leaves.length; start += LEAVES_PER_SLICE) {
      copies.push(snapshot(subject, leaves.slice(start, start + LEAVES_PER_SLICE).map(contentOf), POLICY));
    }
  } catch (error) {
    // The leaf at fault throws again here, at the end of its path.
    for (const leaf of leaves) {
      snapshot(
        subject,
        [pathOf(leaf).reduceRight((value, key) => ({ [key]: value }), contentOf(leaf))],
        POLICY,
      );
    }
    throw error;
  }
  return copies;
}
