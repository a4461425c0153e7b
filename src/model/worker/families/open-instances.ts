import { unpackValues } from '../../../common/arguments/packed.js';
import type { KRelayError } from '../../../common/errors/error.js';
import { Groups } from '../../common/groups.js';
import { hasInvalidated } from '../../common/invalidation.js';
import type { Served } from '../calls/view-model.js';
import { type AnyFactory, Instance } from './instance.js';
import type { ReloadListener, Reloader } from './reloader.js';
import type { InstanceParts, Instances, OpenRequest } from './served-family.js';

/** The instances that one page has of one family. */
export class OpenInstances implements Instances {
  readonly #name: string;
  readonly #factory: AnyFactory;
  readonly #reloader: Reloader;
  readonly #parts: InstanceParts;
  readonly #instances = new Map<number, Instance>();
  /** A page opens one for each key. But a family of a server, or of a test, may be defined more than once. */
  readonly #byKey = new Groups<Instance>();

  constructor(name: string, factory: AnyFactory, reloader: Reloader, parts: InstanceParts) {
    this.#name = name;
    this.#factory = factory;
    this.#reloader = reloader;
    this.#parts = parts;
    reloader.followers.add(this.#invalidate);
  }

  open(request: OpenRequest): void {
    const known = this.#instances.get(request.instance);
    if (known) return known.reopenIfOutdated();
    const { parcel, revision = Infinity } = request;
    const instance = new Instance(request, this.#factory, this.#parts);
    this.#instances.set(request.instance, instance);
    this.#byKey.add(instance.keyText, instance);
    // The seed may have crossed an invalidation on its way.
    if (hasInvalidated(this.#reloader.invalidations, instance.keyText, revision)) return instance.open();
    instance.open(() => {
      unpackValues(parcel.args, parcel.packed);
      return parcel.args[1];
    });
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
    this.#reloader.followers.delete(this.#invalidate);
    for (const number of this.#instances.keys()) this.end(number, reason);
  }

  readonly #invalidate: ReloadListener = (invalidation) => {
    const family = this.#name;
    this.#parts.flush();
    this.#parts.send({ kind: 'outdated', family, ...invalidation });
    const concerned =
      invalidation.key === undefined ? [...this.#instances.values()] : this.#byKey.get(invalidation.key);
    return concerned.map((instance) => instance.reload());
  };
}
