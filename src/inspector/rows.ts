// What the inspector's tables show.
import type { HostView, ModelView } from '../common/state/inspection.js';
import type { Relay } from '../page/index.js';
import type { Row } from './panel.js';
import { type Entry, isCommand } from './timeline.js';

function describe(entry: Entry): string {
  if (isCommand(entry)) return `${entry.feature}.${entry.method}(${entry.args ?? '…'})`;
  return entry.type === 'call' ? `call ${entry.model}.${entry.text}` : `state ${entry.model}: ${entry.text}`;
}

export function timelineRow(entry: Entry): Row {
  const { at, status, waitedMs } = entry;
  const isReplay = status === 'delivered' && entry.wasQueued;
  const reason = isReplay ? 'replayed' : entry.reason;
  const count = (isCommand(entry) && entry.count) || 1;
  const outcome = `${status}${count > 1 ? ` × ${count}` : ''}${reason ? `: ${reason}` : ''}`;
  let waited = waitedMs === undefined ? '' : `${waitedMs} ms`;
  if (status === 'waiting') waited = `${Math.floor((Date.now() - at) / 1000)} s`;
  return { tone: status, cells: [new Date(at).toTimeString().slice(0, 8), describe(entry), waited, outcome] };
}

export function featureRow(relay: Relay, name: string, drops: Map<string, number> | undefined): Row {
  const { pending, delivered, failed, dropped } = relay.getMetrics({ name });
  const handled = relay.isRegistered({ name });
  const reasons = dropped
    ? [...(drops ?? [])].map(([reason, count]) => `\n${count.toLocaleString()} ${reason}`)
    : [];
  return {
    tone: handled ? '' : 'waiting',
    cells: [
      name,
      handled ? 'yes' : 'no',
      pending,
      delivered,
      failed,
      dropped.toLocaleString() + reasons.join(''),
    ],
  };
}

function holdersOf({ holds }: ModelView): string {
  if (!holds) return 'its worker';
  const holders = [
    holds.subscribers && `subscribers: ${holds.subscribers}`,
    holds.calls && `calls: ${holds.calls}`,
    holds.ready && 'ready()',
  ];
  return holders.filter(Boolean).join(', ') || 'nothing, so it ends soon';
}

const TONES = { idle: '', starting: 'waiting', ready: '', failed: 'failed', closed: 'failed' };

/** A row for the host, and one for each of its models and open instances. */
export function hostRows(name: string, host: ReturnType<HostView['describe']>): Row[] {
  const { status, error, models } = host;
  const modelRow = (model: ModelView): Row => {
    const reason = model.error && model.error !== error ? `: ${model.error.message}` : '';
    return {
      tone: TONES[model.status],
      cells: [`${name} › ${model.label}`, model.status + reason, holdersOf(model)],
    };
  };
  const hostRow = { tone: TONES[status], cells: [name, error ? `${status}: ${error.message}` : status, ''] };
  return [hostRow, ...models.map(modelRow)];
}
