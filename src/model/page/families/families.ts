import { isServer } from '../is-server.js';
import { createFamily, type FamilyParts, type InstanceGetter, type PageFamily } from './family.js';
import { type Instance, labelOf } from './instance.js';

const DEFAULT_KEEP_MS = 5000;

/** The families of one host, by name. */
export class Families {
  readonly #parts: FamilyParts;
  readonly #byName = new Map<string, PageFamily>();

  constructor(parts: FamilyParts) {
    this.#parts = parts;
  }

  /** The same family for each use of a name. On a server, an initial state may belong to one request. */
  define(name: string, initialState: unknown, keepMs: number | undefined): InstanceGetter {
    const isShared = initialState === undefined || !isServer();
    const known = isShared ? this.#byName.get(name) : undefined;
    const settings = known?.settings ?? { name, initialState, keepMs: DEFAULT_KEEP_MS };
    settings.initialState ??= initialState;
    settings.keepMs = keepMs ?? settings.keepMs;
    const family = known ?? createFamily(settings, this.#parts);
    if (isShared) this.#byName.set(name, family);
    return family.instanceOf;
  }

  /** The instances of all families, open or not. */
  all(): Set<Instance> {
    const known = [...this.#byName.values()].flatMap((family) => family.known(undefined));
    return new Set([...this.#parts.instance.open.all(), ...known]);
  }

  /** A family's instances of one key, or of all keys. Instances that are not open count too, as they may have a seed. */
  instancesOf(name: string, keyText: string | undefined): Set<Instance> {
    const { open } = this.#parts.instance;
    const opened =
      keyText === undefined
        ? open.all().filter((each) => each.name === name)
        : open.withLabel(labelOf(name, keyText));
    return new Set([...opened, ...(this.#byName.get(name)?.known(keyText) ?? [])]);
  }
}
