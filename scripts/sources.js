import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const { exports } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));

/** Each entry of the package: its import name, its built file, and the declarations beside that. */
export const entries = Object.entries(exports)
  .filter(([, target]) => target.default)
  .map(([path, target]) => ({
    name: `krelay${path.slice(1)}`,
    file: target.default,
    declarations: target.default.replace(/js$/, 'd.ts'),
  }));

/** Vite aliases that resolve each entry to its source, so that tests need no build. */
export const sourceAliases = entries.map(({ name, file }) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(file.replace('dist/', '').replace(/js$/, 'ts'), root)),
}));
