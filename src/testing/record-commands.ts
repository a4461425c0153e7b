import { checkOptions, DURATION } from '../common/checks/options.js';
import type { Disposes } from '../common/contract/dispatcher.js';
import { disposable } from '../common/contract/disposable.js';
import { type Feature, nameOf } from '../common/contract/feature.js';
import { KRelayError } from '../common/errors/error.js';
import { LONGEST_MS } from '../common/timer.js';
import type { Relay } from '../page/index.js';
import { type CommandList, CommandLog, type RecordedCommand } from './command-log.js';

/** The commands of a live relay, from the moment that recording began. */
export interface Recording extends CommandList, Disposes {
  /**
   * Resolves with the first such command to reach an implementation, at once if one already has. After
   * `timeoutMs`, 5,000 by default, it rejects with an error that lists what did arrive and what is waiting.
   */
  waitFor<T, Method extends keyof T & string>(
    feature: Feature<T>,
    method: Method,
    options?: { timeoutMs?: number },
  ): Promise<RecordedCommand<Pick<T, Method>>>;
  /** Stops recording. What was recorded stays. */
  dispose(): void;
}

/** How many commands ended in each way, under `feature.method()`. */
function summarise(counts: Map<string, number>): string {
  return (
    [...counts].map(([name, count]) => (count > 1 ? `${name} × ${count}` : name)).join(', ') || 'nothing'
  );
}

/**
 * Records a live relay's commands, for a browser test. It keeps their arguments, so leave it out of production.
 *
 * @example
 * const recording = recordCommands(KRelay);
 * const { args } = await recording.waitFor(Toast, 'show');
 */
export function recordCommands(relay: Relay): Recording {
  const log = new CommandLog();
  const firstArrivals = new Map<string, RecordedCommand>();
  const arrived = new Map<string, number>();
  const lost = new Map<string, number>();
  const waiters = new Set<() => void>();
  const tally = (counts: Map<string, number>, name: string, count = 1): unknown =>
    counts.set(name, (counts.get(name) ?? 0) + count);

  const unsubscribe = relay.subscribe((event) => {
    log.note(event);
    if (!('method' in event)) return;
    const { feature, method } = event;
    const name = `${feature}.${method}()`;
    if (event.type === 'drop') tally(lost, `${name} ${event.reason}`, event.count);
    if (event.type === 'error') tally(lost, `${name} ${event.error.code}`);
    if (event.type !== 'deliver') return;
    tally(arrived, name);
    if (!firstArrivals.has(name)) firstArrivals.set(name, { feature, method, args: [...event.args] });
    for (const check of waiters) check();
  });

  function timeoutError(feature: string, method: string, timeoutMs: number): KRelayError {
    const waiting = new Map(Object.entries(relay.getDebugInfo().featureQueues));
    const message = [
      `${feature}.${method}() did not arrive within ${timeoutMs} ms.`,
      `Arrived: ${summarise(arrived)}.`,
      `Waiting: ${summarise(waiting)}.`,
      `Dropped or failed: ${summarise(lost)}.`,
      relay.isRegistered({ name: feature })
        ? 'Check that the worker dispatches it.'
        : `Nothing can handle ${feature} now.`,
    ];
    return new KRelayError('timeout', message.join('\n'), { feature, method });
  }

  const waitFor: Recording['waitFor'] = (feature, method, options = {}) => {
    const name = nameOf(feature);
    checkOptions(options, { timeoutMs: DURATION });
    const { timeoutMs = 5000 } = options;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        waiters.delete(check);
        reject(timeoutError(name, method, timeoutMs));
      };
      const timer = setTimeout(giveUp, Math.min(timeoutMs, LONGEST_MS));
      const check = (): void => {
        const command = firstArrivals.get(`${name}.${method}()`);
        if (!command) return;
        clearTimeout(timer);
        waiters.delete(check);
        resolve(command as never);
      };
      waiters.add(check);
      check();
    });
  };

  return { commands: log.commands, waitFor, ...disposable('dispose', unsubscribe) };
}
