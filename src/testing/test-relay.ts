import { demand } from '../common/error.js';
import { recordCalls } from '../common/recording-proxy.js';
import { guard } from '../common/reporting.js';
import { type Callback, snapshot } from '../common/snapshot.js';
import { plantStubs } from '../common/stubs.js';
import type { Relay, RelayOptions } from '../page/index.js';
import { createRelay } from '../page/relay.js';
import { matchBrowser } from './browser-cloning.js';
import { type CommandList, CommandLog } from './command-log.js';
import { ManualHost } from './manual-host.js';

/** The real relay on a manual clock. */
export interface TestRelay extends Relay, CommandList {
  /** Runs the frames that are due, then moves time on by `ms`, with the expiries and frames on the way. */
  advance(ms?: number): void;
}

/**
 * A fresh relay for a unit test. It needs no browser, and treats arguments as the bridge does, so what a worker
 * could not send throws here too.
 *
 * @example
 * const relay = createTestRelay();
 * new LoginViewModel(relay).signIn();
 * expect(relay.commands(Toast)).toEqual([{ feature: 'toast', method: 'show', args: ['Welcome back'] }]);
 */
export function createTestRelay(options: RelayOptions = {}): TestRelay {
  const host = new ManualHost();
  const { relay, monitor } = createRelay('default', host);
  const { proxy, flush, reset } = relay;
  const log = new CommandLog();
  relay.configure(options);
  relay.subscribe((event) => log.note(event));

  const recording = recordCalls((feature, method, args, given) => {
    const copy = snapshot(feature, method, args, { noTransfers: given.to === 'all' });
    matchBrowser(feature, method, args, copy.args);
    plantStubs(feature, method, copy.slots ?? [], (index, call) =>
      guard(monitor.report, `A callback of ${feature}.${method}()`, () =>
        copy.callbacks![index]!(...call.args),
      ),
    );
    proxy<Record<string, Callback>>({ name: feature }, given)[method]!(...copy.args);
  });

  return Object.assign(relay, recording, {
    commands: log.commands,
    advance(ms = 0): void {
      demand(Number.isFinite(ms) && ms >= 0, 'The time to advance by', 'a number of milliseconds, 0 or more');
      host.advance(ms);
    },
    // Nobody else would run the frames that it waits for.
    flush(): Promise<void> {
      const flushed = flush();
      host.advance(0);
      return flushed;
    },
    reset(): void {
      reset();
      log.byId.clear();
    },
  });
}
