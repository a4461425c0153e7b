import { resolve } from 'node:path';
import { run } from './shell.js';

const FLAGS = '--ignoreConfig --noEmit --strict --target es2022 --module preserve --moduleDetection force';

/** Type-checks the files with the compiler of that package, and resolves with what it has printed. */
export const compile = (compiler, flags, files) =>
  run(`node ${resolve('node_modules', compiler, 'bin/tsc')} ${FLAGS} ${flags} ${files.join(' ')}`);

/** Checks those of a manual's examples that run with `lib`, which is `dom` or `webworker`. */
export function compileExamples(paths, lib) {
  const isOfLib = (path) => /\.tsx?$/.test(path) && path.endsWith('.worker.ts') === (lib === 'webworker');
  return compile('typescript', `--lib esnext,${lib} --jsx react-jsx --skipLibCheck`, paths.filter(isOfLib));
}
