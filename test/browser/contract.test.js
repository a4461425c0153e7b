import { test } from 'vitest';
import { relaySuite } from '../contract/relay-suite.js';
import { settingsSuite } from '../contract/settings-suite.js';

for (const [name, run] of Object.entries({ ...relaySuite, ...settingsSuite })) test(name, run);
