import { relayTrials } from './relay-trials.js';

globalThis.trials = { ...relayTrials };
