import { mkdirSync } from 'node:fs';
import { run } from './shell.js';

/** Takes a release's source from the history, and returns its folder. */
export async function folderOfRelease(release, commit) {
  const folder = `test/.releases/${release}`;
  mkdirSync(folder, { recursive: true });
  await run(`git archive ${commit} src worker tsconfig.base.json | tar -x -C ${folder}`);
  return folder;
}
