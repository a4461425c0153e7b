import { unpackErrors } from '../../../common/arguments/packed-errors.js';
import type { KRelayError } from '../../../common/errors/error.js';
import { Groups } from '../../common/groups.js';
import { hasOutdated } from '../../common/outdating.js';
import type { Served } from '../calls/view-model.js';
import { type AnyFactory, Instance } from './instance.js';
import type { Follower, Outdater } from './reload.js';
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

  use(number: number, action: (served: Served) => unknown): Promise<unknown> {
    return this.#instances.get(number)!.use(action);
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
    this.#parts.send({ kind: 'outdated', family, ...outdating });
    const concerned =
      outdating.key === undefined ? [...this.#instances.values()] : this.#byKey.get(outdating.key);
    return concerned.map((instance) => instance.reload());
  };
}
