import type { Disposes } from '../common/contract/dispatcher.js';
import { disposable } from '../common/contract/disposable.js';
import { checkOptions } from '../common/checks/options.js';
import { isFunction } from '../common/checks/shapes.js';
import type { HostView } from '../common/state/inspection.js';
import { addOnOf } from '../page/add-on.js';
import { KRelay, type Relay } from '../page/index.js';
import { Panel } from './panel.js';
import { outline } from './preview.js';
import { featureRow, hostRows, timelineRow } from './rows.js';
import { isCommand, Timeline } from './timeline.js';

/** It redraws by the clock, not by events: so a flood draws no more, and an owner that leaves the DOM shows. */
const REFRESH_MS = 250;
const MAX_ROWS = 100;
const MAX_FEATURES = 200;

type NamedHost = { name: string } & ReturnType<HostView['describe']>;

function download(name: string, text: string): void {
  const href = `data:application/json,${encodeURIComponent(text)}`;
  Object.assign(document.createElement('a'), { href, download: name }).click();
}

/**
 * Shows a relay's features, what waits, and what became of each command, with the calls, states and instances of its
 * model hosts. It floats in a corner of the page, unless it is given a `container`.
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
  const addOn = addOnOf(relay);
  const calls = { made: 0, failed: 0 };
  let paused = false;

  const describeHosts = (): NamedHost[] =>
    [...(addOn?.inspection.hosts ?? [])].map((host) => ({ name: host.name, ...host.describe() }));

  function showModels(matches: (text: unknown) => boolean): void {
    const hosts = describeHosts();
    const rows = hosts.flatMap((host) => hostRows(host.name, host)).filter(({ cells }) => matches(cells[0]));
    const states = new Map<string, unknown>(
      hosts.flatMap(({ name, models }) =>
        models.map(({ label, state }) => [`${name} › ${label}`, state] as const),
      ),
    );
    panel.modelSection.hidden = !hosts.length;
    panel.models.show(rows.slice(0, MAX_FEATURES));
    const found = new Set([...states.keys()].filter(matches).slice(0, MAX_FEATURES));
    panel.state.offer([...states.keys()].filter((name) => found.has(name) || name === panel.state.chosen));
    panel.state.show(states.has(panel.state.chosen) ? outline(states.get(panel.state.chosen)) : '');
  }

  function refresh(): void {
    timeline.allowPreviews();
    const { dispatched, pending, dropped, failed, replayed } = relay.getMetrics();
    const totals = { dispatched, waiting: pending, replayed, dropped, failed: failed + calls.failed };
    const callsLabel = calls.made === 1 ? 'call' : 'calls';
    const counts = Object.entries(calls.made ? { [callsLabel]: calls.made, ...totals } : totals).map(
      ([name, count]) => `${count.toLocaleString()}\u00a0${name}`,
    );
    panel.summary.textContent = `KRelay ${relay.scope}: ${counts.join(' · ')}`;
    if (panel.details.open) showDetails();
  }

  function showDetails(): void {
    const { registeredFeatures, featureQueues } = relay.getDebugInfo();
    const filter = panel.filter.value.trim().toLowerCase();
    const matches = (text: unknown): boolean => String(text).toLowerCase().includes(filter);
    const names = [...new Set([...drops.keys(), ...registeredFeatures, ...Object.keys(featureQueues)])]
      .filter(matches)
      .sort();
    // The table may have to scroll, so the features that hold commands up come first.
    const isHeldUp = (name: string): boolean => !!featureQueues[name] && !relay.isRegistered({ name });
    const features = [...new Set([...names.filter(isHeldUp), ...names])];
    const rows = timeline.entries
      .map(timelineRow)
      .filter(({ cells }) => matches(cells[1]) || matches(cells[3]));
    panel.features.show(
      features.slice(0, MAX_FEATURES).map((name) => featureRow(relay, name, drops.get(name))),
    );
    panel.timeline.show(rows.slice(-MAX_ROWS).reverse());
    showModels(matches);
  }

  /** Also while the panel is paused or closed, as its rows stay in the document. */
  function forget(host: string): void {
    timeline.forget(host);
    showDetails();
  }

  const unsubscribe = relay.subscribe((event) => {
    timeline.note(event, paused, addOn?.hostOfEvent());
    if (!('feature' in event)) return;
    if (!drops.has(event.feature) && drops.size < MAX_FEATURES) drops.set(event.feature, new Map());
    const byReason = drops.get(event.feature);
    if (event.type === 'drop') byReason?.set(event.reason, (byReason.get(event.reason) ?? 0) + event.count);
  });
  const stopWatchingModels = addOn?.inspection.events.add((event) => {
    if (event.type === 'reset') return forget(event.host);
    if (event.type === 'call') {
      calls.made++;
      event.outcome.catch(() => calls.failed++);
    }
    if (paused) return;
    if (event.type === 'call') timeline.noteCall(event);
    else timeline.noteState(event);
  });
  const timer = setInterval(() => {
    if (!paused) refresh();
  }, REFRESH_MS);
  panel.filter.oninput = refresh;
  panel.details.ontoggle = refresh;
  panel.state.root.onchange = refresh;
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
      commands: timeline.entries.filter(isCommand),
      timeline: timeline.entries,
      hosts: describeHosts().map((host) => hostRows(host.name, host).map(({ cells }) => cells)),
    };
    download('krelay-log.json', JSON.stringify(log, null, 2));
  };

  panel.host.toggleAttribute('data-floating', !options.container);
  (options.container ?? document.body).append(panel.host);
  refresh();

  return disposable('dispose', () => {
    unsubscribe();
    stopWatchingModels?.();
    clearInterval(timer);
    panel.host.remove();
  });
}
