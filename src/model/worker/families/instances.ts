import { unpackErrors } from '../../../common/arguments/packed-errors.js';
import type { KRelayError } from '../../../common/errors/error.js';
import { Groups } from '../../common/groups.js';
import { hasOutdated, type Moment, resetError } from '../../common/outdating.js';
import type { Served } from '../calls/view-model.js';
import { currentMoment } from './history.js';
import { type AnyFactory, Instance } from './instance.js';
import type { Follower, Outdater } from './reload-and-reset.js';
import type { InstanceParts, Instances, Request } from './served-family.js';

/** The instances that one page has of one family. */
export class PageInstances implements Instances {
  readonly #name: string;
  readonly #factory: AnyFactory;
  readonly #outdater: Outdater;
  readonly #parts: InstanceParts;
  readonly #instances = new Map<number, Instance>();
  /** A page opens one for each key. But a family of a server, or of a test, may be defined more than once. */
  readonly #byKey = new Groups<Instance>();
  /** It ends the streams and functions of all calls that have begun since the last reset. */
  #fence = new AbortController();

  constructor(name: string, factory: AnyFactory, outdater: Outdater, parts: InstanceParts) {
    this.#name = name;
    this.#factory = factory;
    this.#outdater = outdater;
    this.#parts = parts;
    outdater.followers.add(this.#outdate);
  }

  open(request: Request): void {
    const known = this.#instances.get(request.instance);
    if (known) return known.reopenIfOutdated();
    const { parcel, revision = Infinity } = request;
    const instance = new Instance(request, this.#factory, this.#parts);
    this.#instances.set(request.instance, instance);
    this.#byKey.add(instance.keyText, instance);
    unpackErrors(parcel.args, parcel.errors);
    // The seed may have crossed an outdating on its way.
    instance.open(
      hasOutdated(this.#outdater.outdatings, instance.keyText, revision) ? undefined : parcel.args[1],
    );
  }

  use(number: number, madeAt: Moment | undefined, action: (served: Served) => unknown): Promise<unknown> {
    const instance = this.#instances.get(number)!;
    const now = currentMoment();
    // A call that was made while this worker started is for whichever user it finds.
    const { revision } = madeAt?.worker === now.worker ? madeAt : now;
    return instance.use({
      check: () => {
        if (this.#outdater.resetAt > revision)
          throw resetError(this.#name, 'before this call had begun, so it has not run');
      },
      run: (served) => action({ ...served, fence: this.#fence.signal }),
    });
  }

  end(number: number, reason: KRelayError): void {
    const instance = this.#instances.get(number);
    if (!instance) return;
    this.#instances.delete(number);
    this.#byKey.delete(instance.keyText, instance);
    instance.end(reason);
  }

  stop(reason: KRelayError): void {
    this.#outdater.followers.delete(this.#outdate);
    for (const number of this.#instances.keys()) this.end(number, reason);
  }

  readonly #outdate: Follower = (outdating) => {
    const family = this.#name;
    this.#parts.flush();
    this.#parts.send({ kind: 'outdated', family, ...outdating, lastCall: this.#parts.lastCall() });
    const concerned =
      outdating.key === undefined ? [...this.#instances.values()] : this.#byKey.get(outdating.key);
    if (!outdating.isReset) return concerned.map((instance) => instance.reload());
    const fence = this.#fence;
    this.#fence = new AbortController();
    return [
      ...concerned.map((instance) => instance.reset()),
      () => fence.abort(resetError(family, 'during this call')),
    ];
  };
}
