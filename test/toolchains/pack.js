import { mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../support/shell.js';

/** Packs the library once, into a folder outside the checkout where the apps are made too. */
export default async function pack(project) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'krelay-')));
  const packed = await run(`npm pack --silent --pack-destination "${scratch}"`);
  project.provide('scratch', scratch);
  project.provide('tarball', join(scratch, packed.trim().split('\n').at(-1)));
  // Removing the apps takes many seconds, and Vitest is ending its last worker meanwhile.
  return () => rm(scratch, { recursive: true });
}
