import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { publint } from 'publint';
import { expect, inject, test } from 'vitest';
import { entries } from '../../scripts/sources.js';
import { run } from '../support/shell.js';
import { makeApp } from './app.js';

const tarball = inject('tarball');

test('publint finds nothing', async () => {
  const { messages } = await publint({ pack: { tarball: Uint8Array.from(readFileSync(tarball)).buffer } });
  expect(messages).toEqual([]);
});

// attw exits with an error on a problem, but not on a package that has no types at all.
test('attw finds no problem, and the types of every entry', async () => {
  const { analysis } = JSON.parse(await run(`npx attw --profile esm-only --format json "${tarball}"`));
  const declarations = entries.map((entry) => posix.join('/node_modules/krelay', entry.declarations));
  for (const kind of ['node16-esm', 'bundler']) {
    const found = Object.values(analysis.entrypoints).map(
      ({ resolutions }) => resolutions[kind].resolution.fileName,
    );
    expect(found).toEqual([...declarations, '/node_modules/krelay/package.json']);
  }
});

test('every script and declaration maps to a source that is shipped, and a stack ends there', async () => {
  const app = await makeApp({ files: { 'fail.js': "(await import('krelay')).defineFeature('');" } });
  const dist = join(app.root, 'node_modules/krelay/dist');
  const built = readdirSync(dist, { recursive: true }).filter((name) =>
    /^(src|worker)\/.*\.(js|ts)$/.test(name),
  );
  const sources = built.flatMap((name) => {
    const map = JSON.parse(readFileSync(join(dist, `${name}.map`), 'utf8'));
    return map.sources.map((source) => join(dist, dirname(name), source));
  });
  expect(sources.filter(existsSync)).toHaveLength(built.length);
  await expect(app.run('node --enable-source-maps fail.js')).rejects.toThrow(
    /krelay\/src\/.*feature\.ts:\d+/,
  );
});
