import { snapshot } from '../../../common/arguments/snapshot.js';
import { checkOptions } from '../../../common/checks/options.js';
import { textOfKey } from '../../common/keys.js';
import { isServer } from '../is-server.js';
import { type AnyModel, createModel, type ModelParts, withInitialState } from '../model.js';
import { type FamilySettings, Instance, type InstanceParts } from './instance.js';
import type { Seeds } from './seeds.js';

export type InstanceGetter = (key: unknown, options?: { seed?: unknown }) => AnyModel;

export interface PageFamily {
  readonly settings: FamilySettings;
  /** Gives the `Model` for a key. */
  readonly instanceOf: InstanceGetter;
  /** The family's instances of this key, or of all, open or not. */
  known(keyText: string | undefined): Instance[];
}

export interface FamilyParts {
  instance: InstanceParts;
  model: ModelParts;
  seeds: Seeds;
}

/** A server renders with a seed only where it is given one. So a page needs two faces of an instance to hydrate. */
interface Faces {
  plain: AnyModel;
  seeded: AnyModel;
}

function facesOf(instance: Instance, parts: ModelParts): Faces {
  const { mirror } = instance;
  const plain = createModel(instance, parts);
  const getSeed = (): unknown =>
    mirror.renderedSeed === undefined ? mirror.initialState : mirror.renderedSeed;
  return { plain, seeded: withInitialState(plain, mirror, getSeed) };
}

/** A family keeps no instance that the app has let go of. */
export function createFamily(family: FamilySettings, parts: FamilyParts): PageFamily {
  const instances = new Map<string, WeakRef<Instance>>();
  const faces = new WeakMap<Instance, Faces>();
  const collected = new FinalizationRegistry<string>((text) => {
    if (!instances.get(text)?.deref()) instances.delete(text);
  });

  function create(key: unknown, text: string): Instance {
    // A copy, as the app may go on to change its key.
    const [copy] = snapshot({ feature: family.name, method: 'key' }, [key], {}).args;
    const instance = new Instance(family, copy, text, parts.instance);
    faces.set(instance, facesOf(instance, parts.model));
    return instance;
  }

  function find(key: unknown, text: string): Instance {
    let instance = instances.get(text)?.deref();
    if (!instance) {
      instance = create(key, text);
      instances.set(text, new WeakRef(instance));
      collected.register(instance, text);
    }
    return instance;
  }

  const instanceOf: InstanceGetter = (key, options = {}) => {
    checkOptions(options, { seed: { check: () => true, expected: 'a state' } });
    const { seed } = options;
    const text = textOfKey(key);
    // A seed belongs to one request.
    const instance = seed !== undefined && isServer() ? create(key, text) : find(key, text);
    if (seed === undefined) return faces.get(instance)!.plain;
    if (parts.seeds.isFresh(seed, family.name, text)) instance.setSeed(seed);
    return faces.get(instance)!.seeded;
  };
  function known(keyText: string | undefined): Instance[] {
    const references = keyText === undefined ? [...instances.values()] : [instances.get(keyText)];
    return references.flatMap((reference) => reference?.deref() ?? []);
  }
  return { settings: family, instanceOf, known };
}
