import { test } from 'vitest';
import { allCases, isSlow } from '../contract/suites.js';

for (const [name, run] of Object.entries(allCases)) if (isSlow(name)) test(name, run);
