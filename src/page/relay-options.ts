import { DURATION, isLimit, type Rules } from '../common/checks/options.js';
import { SHARED_RULES } from '../common/contract/option-rules.js';
import type { RelayOptions } from './api.js';

export type CurrentOptions = RelayOptions & Required<Omit<RelayOptions, 'onError'>>;

export const DEFAULT_OPTIONS: CurrentOptions = {
  maxQueueSize: 100,
  actionExpiryMs: 300_000,
  maxBacklog: 1_000_000,
  frameBudgetMs: 5,
  debugMode: false,
};

export const RELAY_RULES: Rules<RelayOptions> = {
  maxQueueSize: { check: isLimit, expected: 'a whole number, 0 or more' },
  actionExpiryMs: DURATION,
  frameBudgetMs: DURATION,
  ...SHARED_RULES,
};
