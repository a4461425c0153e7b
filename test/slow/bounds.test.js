// Each queue past its bound, in a process whose memory is capped.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

function runCapped(name) {
  const args = ['--max-old-space-size=1024', 'test/support/floods.js', name];
  const { stdout, stderr, status } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: 150_000,
  });
  expect([stderr, status]).toEqual(['', 0]);
  return JSON.parse(stdout);
}

const REFUSED = 'backlog-full';

test.each(
  Object.entries({
    'calls in an endless loop': {
      refusal: REFUSED,
      made: 250_000,
      answered: 250_000,
      afterwards: 'answered',
    },
    'calls with large arguments': { refusal: REFUSED, made: 16, answered: 16, afterwards: 'answered' },
    'reads of a stream in an endless loop': { refusal: REFUSED, made: 250_000, last: 249_999 },
    'reports faster than the page': { flood: REFUSED, inWorker: REFUSED, otherCall: 'answered' },
    'questions with no answer': { refusal: REFUSED, made: 250_000 },
    'answers that nobody awaits': { first: REFUSED, last: 299_999 },
    'messages behind a large state': { mostWaiting: 250_000, handled: 300_000 },
    'writes of settings': { refusal: REFUSED, stored: 249_999 },
    'commands with no page': { errors: [REFUSED] },
    'commands that nothing handles': { pending: 100, dropped: 1_999_900 },
  }),
)('%s', (name, expected) => expect(runCapped(name)).toEqual(expected));
