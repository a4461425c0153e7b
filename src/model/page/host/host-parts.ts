import { Listeners } from '../../../common/state/listeners.js';
import type { StatusState } from '../../../common/state/status.js';
import type { FrameClock, PageAddOn } from '../../../page/add-on.js';
import type { Exposed } from '../../common/protocol.js';
import { CallClient } from '../calls/call-client.js';
import { createCaller } from '../calls/caller.js';
import { Coalescer } from '../calls/coalescer.js';
import type { Route } from '../calls/route.js';
import { Families } from '../families/families.js';
import type { Instance } from '../families/instance.js';
import { OpenInstances } from '../families/open-instances.js';
import { Invalidator } from '../families/invalidator.js';
import { Seeds } from '../families/seeds.js';
import type { ModelParts } from '../model.js';
import { Notifier } from '../state/notifier.js';
import { RowIndex } from '../state/row-index.js';
import { Transitions } from '../state/transitions.js';
import { Intake } from './intake.js';
import { Mirrors } from './mirrors.js';
import type { SessionParts } from './session.js';

/** The parts of a host that outlast its workers. */
export interface HostParts extends SessionParts {
  transitions: Transitions;
  model: ModelParts;
  families: Families;
  instances: OpenInstances<Instance>;
  seeds: Seeds;
}

interface Given {
  hostName: string;
  clock: FrameClock;
  addOn: PageAddOn;
  hostState(): StatusState & { exposed?: Exposed };
  route(): Route;
  startHost(): void;
  startIfIdle(): void;
  hasWorker(): boolean;
  /** The page has had its chance to show all state so far. */
  onShown(): void;
}

/** Makes the parts of one host, and gives each part what that part uses. */
export function createHostParts(given: Given): HostParts {
  const { hostName, clock, addOn, hostState, route, startHost, startIfIdle, hasWorker } = given;
  const { report, afterCommands } = addOn;
  const { events } = addOn.inspection;

  const transitions = new Transitions();
  const notifier = new Notifier(clock, given.onShown);

  const rows = new RowIndex();
  const calls = new CallClient(route, notifier, rows);
  const coalescer = new Coalescer((call) => calls.send(call));
  const model: ModelParts = {
    call: createCaller({ hostName, calls, coalescer, events, hostError: () => hostState().error }),
    beforeCall: new Listeners(report),
    report,
    addRenderer: ({ listeners }, renderer) => notifier.renderers.add(listeners, renderer),
    startIfIdle,
    hasWorker,
  };

  const instances = new OpenInstances<Instance>();
  const seeds = new Seeds();
  const revision = (): number | undefined => invalidator.latest?.revision;
  const instance = {
    clock,
    report,
    transitions,
    rows,
    open: instances,
    route,
    revision,
    startHost,
    afterCommands,
  };
  const families = new Families({ instance, model, seeds });
  const invalidator: Invalidator = new Invalidator({ families, seeds, notifier, transitions });

  const plainModel = { hostName, report, afterwards: transitions.afterwards, rows, hostState, startHost };
  const mirrors = new Mirrors({ hostName, report, events, notifier, instances, plainModel });

  return {
    clock,
    report,
    intake: new Intake(clock),
    transitions,
    notifier,
    calls,
    coalescer,
    model,
    instances,
    seeds,
    families,
    invalidator,
    mirrors,
    rows,
  };
}
