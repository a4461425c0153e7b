import type { Contract } from './contract.js';
import { demand, demandName } from '../errors/error.js';

declare const contract: unique symbol;

/** A named group of commands. The name is its identity; `T` exists for the compiler only. */
export interface Feature<T = unknown> {
  readonly name: string;
  readonly [contract]?: T;
}

interface FeatureOptions {
  /** `'hold'` keeps commands waiting while the page is hidden. The default is `'deliver'`. */
  whenHidden?: 'deliver' | 'hold';
}

/** A feature as it is at run time. */
export interface DefinedFeature extends Feature, FeatureOptions {}

/**
 * Names a contract: methods that return nothing. Put it in a file that both threads import.
 *
 * @example
 * export const Toast = defineFeature<{ show(message: string): void }>('toast');
 */
export function defineFeature<T extends Contract<T>>(name: string, options: FeatureOptions = {}): Feature<T> {
  demandName(name, "A feature's name");
  const { whenHidden = 'deliver', ...unknown } = { ...options };
  demand(
    (whenHidden === 'deliver' || whenHidden === 'hold') && !Object.keys(unknown).length,
    "A feature's options",
    "{ whenHidden: 'deliver' or 'hold' }",
  );
  return { name, whenHidden } as Feature<T>;
}

export function nameOf(feature: Feature): string {
  demand(typeof feature?.name === 'string', 'A feature', 'made by defineFeature()');
  return feature.name;
}
