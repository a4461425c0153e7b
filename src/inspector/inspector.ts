import type { Disposes } from '../common/contract/dispatcher.js';
import { disposable } from '../common/contract/disposable.js';
import { checkOptions } from '../common/checks/options.js';
import { isFunction } from '../common/checks/shapes.js';
import { KRelay, type Relay } from '../page/index.js';
import { Panel, type Row } from './panel.js';
import { type Entry, Timeline } from './timeline.js';

/** It redraws by the clock, not by events: so a flood draws no more, and an owner that leaves the DOM shows. */
const REFRESH_MS = 250;
const MAX_ROWS = 100;
const MAX_FEATURES = 200;

function timelineRow({ at, feature, method, args, status, waitedMs, reason, count = 1 }: Entry): Row {
  const outcome = `${status}${count > 1 ? ` × ${count}` : ''}${reason ? `: ${reason}` : ''}`;
  const waited = status === 'waiting' ? `${Math.floor((Date.now() - at) / 1000)} s` : `${waitedMs} ms`;
  return {
    tone: status,
    cells: [new Date(at).toTimeString().slice(0, 8), `${feature}.${method}(${args ?? '…'})`, waited, outcome],
  };
}

function featureRow(relay: Relay, name: string, drops: Map<string, number> | undefined): Row {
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

function download(name: string, text: string): void {
  const href = `data:application/json,${encodeURIComponent(text)}`;
  Object.assign(document.createElement('a'), { href, download: name }).click();
}

/**
 * Shows a relay's features, what waits, and what became of each command. It floats in a corner of the page,
 * unless it is given a `container`.
 *
 * @example
 * if (import.meta.env.DEV) mountInspector();
 */
export function mountInspector(
  relay: Relay = KRelay,
  options: { container?: ParentNode } = {},
): { dispose(): void } & Disposes {
  checkOptions(options, {
    container: { check: (value) => isFunction((value as ParentNode)?.append), expected: 'an element' },
  });
  const panel = new Panel();
  const timeline = new Timeline();
  /** For each feature that it has heard of, the drops since it was mounted, by reason. */
  const drops = new Map<string, Map<string, number>>();
  let paused = false;

  function refresh(): void {
    timeline.allowPreviews();
    const { registeredFeatures, featureQueues } = relay.getDebugInfo();
    const { dispatched, pending, dropped, failed, replayed } = relay.getMetrics();
    const counts = Object.entries({ dispatched, waiting: pending, replayed, dropped, failed }).map(
      ([name, count]) => `${count.toLocaleString()}\u00a0${name}`,
    );
    panel.summary.textContent = `KRelay ${relay.scope}: ${counts.join(' · ')}`;
    if (!panel.details.open) return;
    const filter = panel.filter.value.trim().toLowerCase();
    const matches = (text: unknown): boolean => String(text).toLowerCase().includes(filter);
    const features = [...new Set([...drops.keys(), ...registeredFeatures, ...Object.keys(featureQueues)])]
      .filter(matches)
      .sort();
    const rows = timeline.entries
      .map(timelineRow)
      .filter(({ cells }) => matches(cells[1]) || matches(cells[3]));
    panel.features.show(
      features.slice(0, MAX_FEATURES).map((name) => featureRow(relay, name, drops.get(name))),
    );
    panel.timeline.show(rows.slice(-MAX_ROWS).reverse());
  }

  const unsubscribe = relay.subscribe((event) => {
    timeline.note(event, paused);
    if (!('feature' in event)) return;
    if (!drops.has(event.feature) && drops.size < MAX_FEATURES) drops.set(event.feature, new Map());
    const byReason = drops.get(event.feature);
    if (event.type === 'drop') byReason?.set(event.reason, (byReason.get(event.reason) ?? 0) + event.count);
  });
  const timer = setInterval(() => {
    if (!paused) refresh();
  }, REFRESH_MS);
  panel.filter.oninput = refresh;
  panel.details.ontoggle = refresh;
  panel.pause.onclick = () => {
    paused = !paused;
    panel.pause.textContent = paused ? 'Resume' : 'Pause';
    refresh();
  };
  panel.export.onclick = () => {
    const log = {
      scope: relay.scope,
      state: relay.getDebugInfo(),
      metrics: relay.getMetrics(),
      commands: timeline.entries,
    };
    download('krelay-log.json', JSON.stringify(log, null, 2));
  };

  panel.host.toggleAttribute('data-floating', !options.container);
  (options.container ?? document.body).append(panel.host);
  refresh();

  return disposable('dispose', () => {
    unsubscribe();
    clearInterval(timer);
    panel.host.remove();
  });
}
