import { isFunction } from '../../common/checks/shapes.js';
import { demand } from '../../common/errors/error.js';
import { type Factory, Family } from '../common/family.js';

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
  return new Family(factory);
}
