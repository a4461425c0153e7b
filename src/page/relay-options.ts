import { DURATION, isLimit, type Rules, SHARED_RULES } from '../common/options.js';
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
  maxQueueSize: [isLimit, 'a whole number, 0 or more'],
  actionExpiryMs: DURATION,
  frameBudgetMs: DURATION,
  ...SHARED_RULES,
};
