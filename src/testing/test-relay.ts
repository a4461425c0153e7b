import { unpackValues } from '../common/arguments/packed.js';
import type { Callback } from '../common/arguments/parcel.js';
import { fillSlots } from '../common/arguments/slots.js';
import { snapshot } from '../common/arguments/snapshot.js';
import { declaredArguments, makeStub } from '../common/arguments/stubs.js';
import type { Subject } from '../common/arguments/unsendable.js';
import { isFunction } from '../common/checks/shapes.js';
import { recordCalls } from '../common/contract/recording-proxy.js';
import { demand } from '../common/errors/error.js';
import { guard } from '../common/errors/reporting.js';
import type { Relay, RelayOptions } from '../page/index.js';
import { createRelay } from '../page/relay.js';
import { type CommandList, CommandLog } from './command-log.js';
import { ManualClock } from './manual-clock.js';
import { installRealTasks } from './real-tasks.js';
import { dropSymbolKeys } from './symbol-keys.js';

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
  installRealTasks();
  const clock = new ManualClock();
  const { relay, monitor } = createRelay('default', clock);
  const { proxy, flush, reset } = relay;
  const log = new CommandLog();
  relay.configure(options);
  relay.subscribe((event) => log.note(event));

  const recording = recordCalls((subject, args, given) => {
    const { feature, method } = subject;
    const noTransfers = given.to === 'all' ? 'cannot move to several pages' : undefined;
    const copy = snapshot(subject, args, { isReference: isFunction, noTransfers });
    dropSymbolKeys(copy.args);
    unpackValues(copy.args, copy.packed);
    fillSlots(copy.slots, (index) => stubOf(subject, copy.references![index] as Callback));
    proxy<Record<string, Callback>>({ name: feature }, given)[method]!(...copy.args);
  });

  function stubOf(subject: Subject, callback: Callback): Callback {
    return makeStub(subject, declaredArguments(callback), ({ args, packed }) => {
      unpackValues(args, packed);
      guard(monitor.report, `A callback of ${subject.feature}.${subject.method}()`, () => callback(...args));
    });
  }

  return Object.assign(relay, recording, {
    commands: log.commands,
    advance(ms = 0): void {
      demand(Number.isFinite(ms) && ms >= 0, 'The time to advance by', 'a number of milliseconds, 0 or more');
      clock.advance(ms);
    },
    // Nobody else would run the frames that it waits for.
    flush(): Promise<void> {
      const flushed = flush();
      clock.advance(0);
      return flushed;
    },
    reset(): void {
      reset();
      log.byId.clear();
    },
  });
}
