import { KRelayError } from '../../common/errors/error.js';
import type { ModelView } from '../../common/state/inspection.js';
import type { PageAddOn } from '../../page/add-on.js';
import type { Slice } from '../common/patch.js';
import type { Exposed, Target } from '../common/protocol.js';
import type { Instance } from './instance.js';
import { Mirror } from './mirror.js';
import type { Notifier } from './notifier.js';

/** The mirrors of one host, which outlast its workers: those of its models, and those of its open instances. */
export class Mirrors {
  readonly instances = new Map<Target, Instance>();
  readonly #models = new Map<string, Mirror>();
  readonly #hostName: string;
  readonly #addOn: PageAddOn;
  readonly #notifier: Notifier;
  /** What the worker has, once it has said. */
  #exposed: Exposed | undefined;
  /** The status that a new model's mirror starts with. */
  #status: Parameters<Mirror['enter']> = ['idle'];

  constructor(hostName: string, addOn: PageAddOn, notifier: Notifier) {
    this.#hostName = hostName;
    this.#addOn = addOn;
    this.#notifier = notifier;
  }

  ofModel(name: string): Mirror {
    let mirror = this.#models.get(name);
    if (!mirror) {
      mirror = new Mirror(name, this.#addOn.report);
      this.#models.set(name, mirror);
      mirror.enter(...this.#status);
      if (this.#exposed) this.#open(name, mirror, this.#exposed);
    }
    return mirror;
  }

  /** A worker is starting. */
  restart(): void {
    this.#status = ['starting'];
    for (const mirror of this.#models.values()) mirror.enter('starting');
    for (const instance of this.instances.values()) instance.restart();
  }

  noteExposed(exposed: Exposed): void {
    this.#exposed = exposed;
    this.#notifier.flush();
    for (const [name, mirror] of [...this.#models]) {
      // A listener may have closed the host.
      if (this.#exposed === exposed) this.#open(name, mirror, exposed);
    }
  }

  noteOpened(instance: number, advice: string | undefined): void {
    this.#notifier.flush();
    const mirror = this.#find(instance);
    mirror?.warnOfStore(advice);
    if (mirror?.status.is('starting')) mirror.enter('ready');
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
    if (!mirror.status.is('failed') || !this.#exposed) return;
    mirror.enter('starting');
    mirror.enter('ready');
  }

  noteStateFailed(target: Target, error: Error): void {
    const mirror = this.#find(target);
    if (mirror?.status.is('starting')) mirror.enter('failed', error);
    this.#addOn.report(error as KRelayError);
  }

  /** The worker has ended. The mirrors keep their last states. */
  end(status: 'failed' | 'closed', error: KRelayError): void {
    const ending: Parameters<Mirror['enter']> = [status, error];
    this.#exposed = undefined;
    this.#status = ending;
    this.#notifier.flush();
    for (const mirror of this.#all()) {
      // A listener may have started the host again.
      if (this.#status !== ending) return;
      mirror.endPatches();
      mirror.enter(status, error);
    }
  }

  /** Forgets every state, as if no worker had ever run. */
  wipeForTest(): void {
    this.#status = ['idle'];
    for (const instance of this.instances.values()) {
      if (!instance.isHeld) instance.end();
    }
    for (const mirror of this.#all()) {
      mirror.latest = undefined;
      mirror.enter('idle');
      mirror.listeners.notify();
    }
  }

  describe(): ModelView[] {
    const viewOf = ({ label, state, status }: Mirror): ModelView => ({ label, state, ...status.state });
    const instances = [...this.instances.values()].map(({ mirror, holds }) => ({ ...viewOf(mirror), holds }));
    return [...[...this.#models.values()].map(viewOf), ...instances];
  }

  #all(): Mirror[] {
    return [...this.#models.values(), ...[...this.instances.values()].map(({ mirror }) => mirror)];
  }

  /** Returns nothing for an instance that has ended. */
  #find(target: Target): Mirror | undefined {
    return typeof target === 'string' ? this.ofModel(target) : this.instances.get(target)?.mirror;
  }

  #open(name: string, mirror: Mirror, { models, families, advice }: Exposed): void {
    if (models.includes(name)) {
      mirror.warnOfStore(new Map(advice).get(name));
      if (mirror.status.is('starting')) mirror.enter('ready');
      return;
    }
    const problem = families.includes(name)
      ? `has ${name} as a family. Write family('${name}').`
      : `has no model ${name}, only ${models.join(', ')}. Add it to exposeModels().`;
    const error = new KRelayError('invalid-argument', `The worker "${this.#hostName}" ${problem}`);
    mirror.enter('failed', error);
    this.#addOn.report(error);
  }
}
