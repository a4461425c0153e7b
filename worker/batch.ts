import type { Loss, WireRun, WorkerMessage } from '../src/common/protocol.js';
import { type Command, isTicketed } from './command.js';

/** The page reads a batch of this weight in about a millisecond. */
export const BATCH_WEIGHT = 8192;

/**
 * Packs commands into runs. Commands of different features or priorities may pass each other here, since their
 * serial numbers restore the order: so a burst that takes turns among features still makes few runs.
 */
export function packBatch(
  commands: Command[],
  losses: Loss[],
  now: number,
): [WorkerMessage, transfers: object[]] {
  const methodNames: string[] = [];
  const runs: WireRun[] = [];
  const transfers: object[] = [];
  const notJson = new Set<WireRun>();
  /** The last run of each feature and priority. */
  const open = new Map<string, Map<number, WireRun>>();

  for (const { feature, method, priority, dispatchedAt, serial, args, json, terms } of commands) {
    const ageMs = Math.max(0, now - dispatchedAt);
    let lanes = open.get(feature);
    if (!lanes) open.set(feature, (lanes = new Map()));
    let run = lanes.get(priority);
    if (!run || run[2] !== ageMs || run[6] || terms) {
      runs.push((run = [feature, priority, ageMs, [], [], []]));
      lanes.set(priority, run);
    }
    const known = methodNames.indexOf(method);
    run[3].push(serial);
    run[4].push(known < 0 ? methodNames.push(method) - 1 : known);
    (run[5] as unknown[][]).push(args!);
    if (!json) notJson.add(run);
    if (terms) {
      run[6] = [
        terms.sticky,
        terms.coalescingKey,
        terms.expiryMs,
        isTicketed(terms),
        terms.slots,
        terms.stack,
      ];
      transfers.push(...(terms.transfers ?? []));
    }
  }

  for (const run of runs) if (!notJson.has(run)) run[5] = JSON.stringify(run[5]);
  return [['batch', methodNames, runs, losses], transfers];
}
