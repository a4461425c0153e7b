import { checkOptions, FUNCTION, OBJECT, type Rules } from '../common/checks/options.js';
import { isBoolean, isCount, isObject, isString, listOf } from '../common/checks/shapes.js';
import { demand, demandName } from '../common/errors/error.js';
import { type Report, reporter } from '../common/errors/reporting.js';
import type { MemoryOptions, SettingsOptions } from './api.js';

type AnyOptions = SettingsOptions<Record<string, unknown>>;

export const MEMORY_RULES: Rules<MemoryOptions<unknown>> = { defaults: OBJECT, onError: FUNCTION };

const RULES: Rules<AnyOptions> = {
  ...MEMORY_RULES,
  encrypt: {
    check: (value) => isBoolean(value) || listOf(isString)(value),
    expected: 'true, false or an array of keys',
  },
  firstPaint: { check: listOf(isString), expected: 'an array of keys' },
  version: { check: isCount, expected: 'a whole number' },
  migrate: FUNCTION,
  importLocalStorage: {
    check: (value) => isObject(value) && Object.values(value).every(isString),
    expected: 'an object of localStorage keys',
  },
};

/** A store's options, checked and copied: the app may go on to change the object that it passed. */
export interface Policy {
  readonly name: string;
  /** Names the database, the channel, the migration's lock and the `localStorage` item. */
  readonly id: string;
  readonly version: number;
  readonly defaults: Record<string, unknown>;
  readonly firstPaint: ReadonlySet<string>;
  /** For each setting to import, its key in `localStorage`. */
  readonly importLocalStorage: ReadonlyMap<string, string>;
  readonly migrate: AnyOptions['migrate'];
  readonly encryptsAny: boolean;
  encrypts(key: string): boolean;
  readonly report: Report;
}

export const idOf = (name: string): string => `krelay-settings:${name}`;

export function policyOf<Values>(name: string, given: SettingsOptions<Values>): Policy {
  const options = given as AnyOptions;
  demandName(name, "A store's name");
  checkOptions(options, RULES);
  const {
    defaults,
    encrypt = false,
    firstPaint = [],
    version = 1,
    migrate,
    importLocalStorage = {},
  } = options;
  const secretKeys = new Set(typeof encrypt === 'boolean' ? [] : encrypt);
  const encrypts = (key: string): boolean => encrypt === true || secretKeys.has(key);
  for (const key of firstPaint) {
    demand(
      !encrypts(key),
      `The firstPaint key ${key}`,
      'left out of encrypt, as localStorage keeps it in plain text',
    );
  }
  return {
    name,
    id: idOf(name),
    version,
    defaults,
    firstPaint: new Set(firstPaint),
    importLocalStorage: new Map(Object.entries(importLocalStorage as Record<string, string>)),
    migrate,
    encryptsAny: encrypt === true || secretKeys.size > 0,
    encrypts,
    report: reporter(options),
  };
}
