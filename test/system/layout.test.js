// The layout that docs/contributing/architecture.md describes.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const files = ['src', 'worker'].flatMap((root) =>
  readdirSync(root, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(root, name)),
);

const importsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/from '(\.[^']*)\.js'/g)].map(([, path]) =>
    join(dirname(file), `${path}.ts`),
  );

const entryOf = (file) => file.match(/^(src\/model\/(common|worker)|src\/\w+|worker)/)[0];

/** What an entry may import beyond its own folder, `src/common` and the page's public API. */
const EXCEPTIONS = {
  'src/testing': /^(src\/page\/(relay|clock|add-on)\.ts|src\/model\/|worker\/(index|add-on|relay)\.ts)/,
  'src/inspector': /^src\/(page\/add-on|model\/common\/patch)\.ts$/,
  'src/model': /^src\/(model\/common\/|page\/add-on\.ts)/,
  'src/model/worker': /^(src\/model\/common\/|worker\/(index|add-on)\.ts)/,
  'src/hooks': /^src\/settings\/api\.ts$/,
  ...Object.fromEntries(
    ['react', 'vue', 'svelte'].map((name) => [`src/${name}`, /^src\/(settings\/api\.ts|hooks\/)/]),
  ),
};

function mayImport(file, target) {
  const entry = entryOf(file);
  if ([entry, 'src/common'].includes(entryOf(target))) return true;
  if (entry === 'src/common') return false;
  return (entry.startsWith('src') && target === 'src/page/index.ts') || !!EXCEPTIONS[entry]?.test(target);
}

test('each entry imports only what the layout allows', () => {
  const forbidden = files.flatMap((file) =>
    importsOf(file)
      .filter((target) => !mayImport(file, target))
      .map((target) => `${file} → ${target}`),
  );
  expect(forbidden).toEqual([]);
});

/** On both threads, each job of the models may import those after it. `.` is the files beside the folders. */
const JOBS = ['host', 'families', '.', 'calls', 'state'];

test('the jobs of the models import each other in one direction', () => {
  const jobOf = (file) => file.match(/^src\/model\/(?:page|worker)\/(\w+)\//)?.[1] ?? '.';
  const isOfThread = (file) => /^src\/model\/(page|worker)\/(?!index)/.test(file);
  const own = files.filter(isOfThread);
  const backwards = own.flatMap((file) =>
    importsOf(file)
      .filter((target) => isOfThread(target) && JOBS.indexOf(jobOf(target)) < JOBS.indexOf(jobOf(file)))
      .map((target) => `${file} → ${target}`),
  );
  expect(new Set(own.map(jobOf))).toEqual(new Set(JOBS));
  expect(backwards).toEqual([]);
});

test('only the public functions of the models choose a clock, and all else is given one', () => {
  const readsTime = /Date\.now|performance\.now|setTimeout|(?<![.\w])timer\(|systemClock|browserClock/;
  const own = files.filter((file) => file.startsWith('src/model/'));
  expect(own.filter((file) => readsTime.test(readFileSync(file, 'utf8'))).sort()).toEqual([
    'src/model/page/host/connect-models.ts',
    'src/model/worker/calls/checkpoint.ts',
    'src/model/worker/host/expose-models.ts',
    'src/model/worker/index.ts',
  ]);
});

test('no file imports itself in a circle, not even for types', () => {
  const [finished, circles] = [new Set(), []];
  function visit(file, trail) {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (!finished.has(file)) for (const target of importsOf(file)) visit(target, [...trail, file]);
    finished.add(file);
  }
  for (const file of files) visit(file, []);
  expect([finished.size, circles]).toEqual([files.length, []]);
});
