import { isFunction } from '../../../common/checks/shapes.js';
import { demand, KRelayError } from '../../../common/errors/error.js';
import type { Factory, Family } from '../../common/family.js';
import { textOfKey } from '../../common/keys.js';
import type { Invalidation } from '../../common/invalidation.js';
import type { AnyFactory } from './instance.js';
import { OpenInstances } from './open-instances.js';
import { Reloader } from './reloader.js';
import { type InstanceParts, type Instances, ServedFamily } from './served-family.js';

class DefinedFamily<Key, ViewModel, Seed> extends ServedFamily implements Family<Key, ViewModel, Seed> {
  readonly openInstance: Factory<Key, ViewModel, Seed>;
  readonly reloader = new Reloader();

  constructor(factory: Factory<Key, ViewModel, Seed>) {
    super();
    this.openInstance = factory;
  }

  get invalidations(): Invalidation[] {
    return this.reloader.invalidations;
  }

  readonly reload = (key?: Key): void => this.reloader.reload(key === undefined ? undefined : textOfKey(key));

  /** This method is not in the type. A sign-out that calls `reset()` must not pass for done. */
  reset(): never {
    const remedy = "On the page, reset the host: account.subscribe('user', () => app.reset()).";
    throw new KRelayError('invalid-argument', `A family has no reset(). ${remedy}`);
  }

  serve(name: string, parts: InstanceParts): Instances {
    // Looked up at each call, as a test may spy on `openInstance`.
    const factory: AnyFactory = (key, context) => (this.openInstance as AnyFactory)(key, context);
    return new OpenInstances(name, factory, this.reloader, parts);
  }
}

/**
 * A view-model with a parameter. A page opens one instance for each key, and the instance ends when nothing on that
 * page uses it any more.
 *
 * @example
 * const issue = family((id: number, { signal, relay }) => new Issue(id, relay, signal));
 * exposeModels({ issue });
 */
export function family<Key, ViewModel extends object, Seed = unknown>(
  factory: Factory<Key, ViewModel, Seed>,
): Family<Key, ViewModel, Seed> {
  demand(isFunction(factory), "A family's factory", 'a function');
  return new DefinedFamily(factory);
}
