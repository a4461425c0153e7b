import type { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Inspection, ModelView } from '../../../common/state/inspection.js';
import type { Slice } from '../../common/patch.js';
import type { Target } from '../../common/protocol.js';
import type { Instance } from '../families/instance.js';
import type { OpenInstances } from '../families/open-instances.js';
import type { Backing } from '../model.js';
import type { Notifier } from '../state/notifier.js';
import { PlainModel, type PlainModelParts } from './plain-model.js';

interface MirrorsParts {
  hostName: string;
  report: Report;
  events: Inspection['events'];
  notifier: Notifier;
  instances: OpenInstances<Instance>;
  plainModel: PlainModelParts;
}

function viewOf({ label, mirror }: Backing): ModelView {
  return { label, state: mirror.state, ...mirror.status.state };
}

/** All that one host mirrors, through any number of workers: its plain models, and its open instances. */
export class Mirrors {
  readonly #parts: MirrorsParts;
  readonly #models = new Map<string, PlainModel>();

  constructor(parts: MirrorsParts) {
    this.#parts = parts;
  }

  modelOf(name: string): PlainModel {
    let model = this.#models.get(name);
    if (!model) {
      model = new PlainModel(name, this.#parts.plainModel);
      this.#models.set(name, model);
      model.followHost();
    }
    return model;
  }

  all(): (PlainModel | Instance)[] {
    return [...this.#models.values(), ...this.#parts.instances.all()];
  }

  *takeSlice(target: Target, slice: Slice): Generator<void> {
    const { hostName, events, notifier } = this.#parts;
    const backing = this.#find(target);
    const before = backing?.mirror.latest?.[0];
    const slices = backing && (yield* backing.mirror.take(slice));
    if (slices instanceof Error) this.#noteUnreadable(backing!, slices);
    if (!backing || !Array.isArray(slices)) return notifier.note(undefined);
    const { label, mirror } = backing;
    events.notify({ type: 'state', host: hostName, label, before, after: mirror.state, slices });
    if (backing.isOpening) notifier.noteNews(mirror.listeners);
    notifier.note(backing.isOpening ? undefined : mirror.listeners);
    backing.noteState();
  }

  noteStateFailed(target: Target, error: Error): void {
    this.#failState(this.#find(target), error);
  }

  noteOpened(number: number, advice: string | undefined): void {
    const { notifier, instances } = this.#parts;
    const open = (): void => {
      const instance = instances.find(number);
      instance?.mirror.warnOfStore(advice);
      instance?.noteOpened();
    };
    notifier.noteOpened(open, instances.opening.size);
  }

  noteOutdated(number: number): void {
    this.#parts.instances.find(number)?.reload(true);
  }

  noteFailed(number: number, error: Error, isAwaited: boolean | undefined): void {
    this.#parts.instances.find(number)?.fail(error, isAwaited);
  }

  describe(): ModelView[] {
    const instances = this.#parts.instances
      .all()
      .map((each) => ({ ...viewOf(each), holds: each.lifetime.holds }));
    return [...[...this.#models.values()].map(viewOf), ...instances];
  }

  /** A stream of states with the same fault is reported once. */
  #noteUnreadable(backing: Backing, error: Error): void {
    if (backing.mirror.status.state.error?.message === error.message) return;
    this.#parts.notifier.flushOpened();
    this.#failState(backing, error);
  }

  #failState(backing: Backing | undefined, error: Error): void {
    if (backing) backing.mirror.stateError = error;
    backing?.noteStateFailed(error);
    this.#parts.report(error as KRelayError);
  }

  /** Returns nothing for an instance that has ended. */
  #find(target: Target): Backing | undefined {
    return typeof target === 'string' ? this.modelOf(target) : this.#parts.instances.find(target);
  }
}
