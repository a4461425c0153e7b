import { growthTrials } from './growth-trials.js';
import { loadTrials } from './load-trials.js';
import { longWorkTrials } from './long-work-trials.js';
import { modelTrials } from './model-trials.js';
import { relayTrials } from './relay-trials.js';
import { scaleTrials } from './scale-trials.js';
import { settingsTrials } from './settings-trials.js';
import { storeTrials } from './store-trials.js';

globalThis.trials = {
  ...relayTrials,
  ...growthTrials,
  ...modelTrials,
  ...storeTrials,
  ...longWorkTrials,
  ...loadTrials,
  ...scaleTrials,
  ...settingsTrials,
};
