import { exec } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { promisify } from 'node:util';

/** The environment without the test runner's own settings, and with telemetry off. */
export const userEnvironment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(NODE_ENV|VITEST.*|TEST)$/.test(name)),
  ),
  NEXT_TELEMETRY_DISABLED: '1',
};

/** Resolves with what the command printed. If it fails, the error has that too. */
export async function run(command, options) {
  try {
    return (await promisify(exec)(command, { ...options, env: userEnvironment })).stdout;
  } catch (cause) {
    throw new Error(`${command}\n${cause.stdout}\n${cause.stderr}`, { cause });
  }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
