import { relayTrials } from './relay-trials.js';
import { settingsTrials } from './settings-trials.js';

globalThis.trials = { ...relayTrials, ...settingsTrials };
