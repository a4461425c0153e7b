import { test } from 'vitest';
import { allCases } from '../contract/suites.js';

for (const [name, run] of Object.entries(allCases)) test(name, run);
