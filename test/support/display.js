import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { findBrowser } from '../../scripts/browsers.js';

/** The environment for a browser with a window. On Linux, that is on a virtual display until `stop`. */
export async function startDisplay() {
  if (process.platform !== 'linux') return { env: process.env, stop() {} };
  const script = 'echo "$DISPLAY $XAUTHORITY"; cat';
  const server = spawn(findBrowser('display'), ['-a', 'sh', '-c', script], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const [line] = await once(server.stdout, 'data');
  const [DISPLAY, XAUTHORITY] = String(line).trim().split(' ');
  return { env: { ...process.env, DISPLAY, XAUTHORITY }, stop: () => server.stdin.end() };
}
