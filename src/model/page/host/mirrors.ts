import { KRelayError } from '../../../common/errors/error.js';
import type { ModelView } from '../../../common/state/inspection.js';
import type { PageAddOn } from '../../../page/add-on.js';
import { concerns } from '../../common/outdating.js';
import type { Slice } from '../../common/patch.js';
import type { Outdated, Target } from '../../common/protocol.js';
import type { PageFamily } from '../families/family.js';
import type { Instance, MirroredHost } from '../families/instance.js';
import { Mirror } from '../state/mirror.js';
import type { Notifier } from '../state/notifier.js';

/** The mirrors of one host, which outlast its workers: those of its models, and those of its open instances. */
export class Mirrors {
  readonly instances = new Map<Target, Instance>();
  readonly families = new Map<string, PageFamily>();
  readonly #models = new Map<string, Mirror>();
  readonly #host: MirroredHost;
  readonly #addOn: PageAddOn;
  readonly #notifier: Notifier;

  constructor(host: MirroredHost, addOn: PageAddOn, notifier: Notifier) {
    this.#host = host;
    this.#addOn = addOn;
    this.#notifier = notifier;
  }

  ofModel(name: string): Mirror {
    let mirror = this.#models.get(name);
    if (!mirror) {
      mirror = new Mirror(name, this.#addOn.report, this.#host.afterwards);
      this.#models.set(name, mirror);
      this.#follow(name, mirror);
    }
    return mirror;
  }

  /** Brings every mirror in line with the host's new state. When a worker ends, they keep their last states. */
  followHost(): void {
    const { state, afterwards } = this.#host;
    // Whoever hears of a new status may look at the page next.
    afterwards(() => this.#notifier.flush());
    if (state.error) for (const mirror of this.#all()) mirror.endPatches();
    for (const [name, mirror] of this.#models) this.#follow(name, mirror);
    for (const instance of [...this.instances.values()]) instance.followHost();
  }

  outdate(outdated: Outdated): void {
    // An instance that is not open may have a seed.
    const known = this.families.get(outdated.family)?.known() ?? [];
    for (const instance of new Set([...this.instances.values(), ...known])) {
      if (instance.name !== outdated.family || !concerns(outdated, instance.keyText)) continue;
      instance.outdate(outdated.isReset);
      if (outdated.isReset) this.#notifier.noteNews(instance.mirror.listeners);
    }
    this.#host.afterwards(() => this.#notifier.flush());
  }

  noteOpened(number: number, advice: string | undefined): void {
    this.#notifier.flush();
    const instance = this.instances.get(number);
    instance?.mirror.warnOfStore(advice);
    instance?.noteOpened();
  }

  *takeSlice(target: Target, slice: Slice): Generator<void> {
    const mirror = this.#find(target);
    const before = mirror?.latest?.[0];
    const slices = mirror && (yield* mirror.take(slice));
    if (!slices) return this.#notifier.note(undefined);
    this.#addOn.inspection.events.notify({
      type: 'state',
      label: mirror.label,
      before,
      after: mirror.state,
      slices,
    });
    this.#notifier.note(mirror.listeners);
    // Its first state could not be sent, and this one could.
    if (!mirror.status.is('failed') || this.#host.state.status !== 'ready') return;
    mirror.enter('starting');
    mirror.enter('ready');
  }

  noteStateFailed(target: Target, error: Error): void {
    const mirror = this.#find(target);
    const instance = this.instances.get(target);
    if (instance) instance.noteStateFailed(error);
    else if (mirror?.status.is('starting')) mirror.enter('failed', error);
    this.#addOn.report(error as KRelayError);
  }

  /** Forgets every state, as if no worker had ever run. */
  wipeForTest(): void {
    for (const mirror of this.#all()) {
      mirror.latest = undefined;
      this.#host.afterwards(() => mirror.listeners.notify());
    }
  }

  describe(): ModelView[] {
    const viewOf = ({ label, state, status }: Mirror): ModelView => ({ label, state, ...status.state });
    const instances = [...this.instances.values()].map(({ mirror, lifetime: { holds } }) => ({
      ...viewOf(mirror),
      holds,
    }));
    return [...[...this.#models.values()].map(viewOf), ...instances];
  }

  #all(): Mirror[] {
    return [...this.#models.values(), ...[...this.instances.values()].map(({ mirror }) => mirror)];
  }

  /** Returns nothing for an instance that has ended. */
  #find(target: Target): Mirror | undefined {
    return typeof target === 'string' ? this.ofModel(target) : this.instances.get(target)?.mirror;
  }

  #follow(name: string, mirror: Mirror): void {
    const { state } = this.#host;
    if (state.status !== 'ready') return mirror.enter(state.status, state.error);
    const { models, families, advice } = state.exposed;
    if (models.includes(name)) {
      mirror.warnOfStore(new Map(advice).get(name));
      // One whose first state could not be sent stays failed.
      if (!mirror.status.is('failed')) mirror.enter('ready');
      return;
    }
    const problem = families.includes(name)
      ? `has ${name} as a family. Write family('${name}').`
      : `has no model ${name}, only ${models.join(', ')}. Add it to exposeModels().`;
    const error = new KRelayError('invalid-argument', `The worker "${this.#host.name}" ${problem}`);
    mirror.enter('failed', error);
    this.#host.afterwards(() => this.#addOn.report(error));
  }
}
