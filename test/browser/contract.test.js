import { test } from 'vitest';
import { relaySuite } from '../contract/relay-suite.js';

for (const [name, run] of Object.entries(relaySuite)) test(name, run);
