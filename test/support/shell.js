import { exec } from 'node:child_process';
import { promisify } from 'node:util';

/** Resolves with what the command printed. If it fails, the error has that too. */
export async function run(command, options) {
  try {
    return (await promisify(exec)(command, { ...options, env: { ...process.env, NODE_ENV: undefined } }))
      .stdout;
  } catch (cause) {
    throw new Error(`${command}\n${cause.stdout}\n${cause.stderr}`, { cause });
  }
}
