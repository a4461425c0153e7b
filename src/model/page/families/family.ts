import { snapshot } from '../../../common/arguments/snapshot.js';
import { checkOptions } from '../../../common/checks/options.js';
import { textOfKey } from '../../common/keys.js';
import type { AnyModel } from '../model.js';
import { type FamilySettings, Instance, type MirroredHost } from './instance.js';

/** A server's modules are shared by all its requests. A page has a document, and a worker has `importScripts`. */
export const isServer = (): boolean => !('document' in globalThis || 'importScripts' in globalThis);

export type InstanceOf = (key: unknown, options?: { seed?: unknown }) => AnyModel;

export interface PageFamily {
  readonly settings: FamilySettings;
  /** Gives the `Model` for a key. */
  readonly instanceOf: InstanceOf;
  /** Its instances, open or not. */
  known(): Instance[];
}

/** It keeps no instance that the app has let go of. */
export function createFamily(host: MirroredHost, family: FamilySettings): PageFamily {
  const instances = new Map<string, WeakRef<Instance>>();
  const collected = new FinalizationRegistry<string>((text) => {
    if (!instances.get(text)?.deref()) instances.delete(text);
  });

  function create(key: unknown, text: string): Instance {
    // A copy, as the app may go on to change its key.
    const [copy] = snapshot({ feature: family.name, method: 'key' }, [key], {}).args;
    return new Instance(host, family, copy, text);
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

  const instanceOf: InstanceOf = (key, options = {}) => {
    checkOptions(options, { seed: { check: () => true, expected: 'a state' } });
    const { seed } = options;
    const text = textOfKey(key);
    // A seed belongs to one request.
    const instance = seed !== undefined && isServer() ? create(key, text) : find(key, text);
    if (seed === undefined) return instance.faces.plain;
    instance.setSeed(seed);
    return instance.faces.seeded;
  };
  const known = (): Instance[] => [...instances.values()].flatMap((instance) => instance.deref() ?? []);
  return { settings: family, instanceOf, known };
}
