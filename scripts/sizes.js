// What each entry costs an app, minified and gzipped. Run by itself, it prints them.
import { pathToFileURL } from 'node:url';
import { bundle } from './bundle.js';

const CONTRACT = "import { defineFeature } from 'krelay'; const Toast = defineFeature('toast');";
const keep = (names, entry) => `import { ${names} } from '${entry}'; globalThis.kept = [${names}];`;
const all = (entry) => `import * as all from '${entry}'; globalThis.kept = all;`;

const PAGE = `${CONTRACT} import { KRelay } from 'krelay'; KRelay.connect(new Worker('w')); KRelay.register(Toast, {});`;
const WORKER = `${CONTRACT} import { KRelay } from 'krelay/worker'; KRelay.proxy(Toast).show();`;

/** For each import: its source, its budget in bytes, and the folders of `dist` that it may draw on. */
export const IMPORTS = {
  "the README's page": [
    `${CONTRACT} ${keep('connectModels', 'krelay/model')} ${keep('useFeature, useModel', 'krelay/react')}`,
    38_300,
    ['page', 'model', 'react', 'hooks'],
  ],
  "the README's worker": [WORKER + keep('exposeModels', 'krelay/model/worker'), 32_300, ['worker', 'model']],
  "the page's relay": [PAGE, 18_000, ['page']],
  "the worker's relay": [WORKER, 15_700, ['worker']],
  "krelay/model, with the page's relay": [PAGE + all('krelay/model'), 37_400, ['page', 'model']],
  "krelay/model/worker, with the worker's relay": [
    WORKER + all('krelay/model/worker'),
    34_200,
    ['worker', 'model'],
  ],
  'a file of contracts': [`${CONTRACT} globalThis.kept = Toast;`, 500, []],
  'the browser contracts': [
    keep('defineNavigation, FilesFeature, PasskeysFeature', 'krelay/browser'),
    500,
    ['browser'],
  ],
  'all of krelay/browser': [all('krelay/browser'), 3200, ['browser']],
  'krelay/settings': [all('krelay/settings'), 15_700, ['settings']],
  ...Object.fromEntries(
    ['react', 'vue', 'svelte'].flatMap((name) => [
      [
        `useFeature for ${name}, with the page's relay`,
        [keep('useFeature', `krelay/${name}`), 18_000, ['page', name]],
      ],
      [`useSetting for ${name}`, [keep('useSetting', `krelay/${name}`), 1300, [name, 'hooks']]],
      [
        `useModel and useField for ${name}`,
        [keep('useModel, useField', `krelay/${name}`), 4100, [name, 'hooks']],
      ],
    ]),
  ),
  "mirrorSlice, with krelay/model and the page's relay": [
    PAGE + all('krelay/model') + keep('mirrorSlice', 'krelay/redux'),
    40_900,
    ['page', 'model', 'redux'],
  ],
  serveSlice: [keep('serveSlice', 'krelay/redux'), 1200, ['redux']],
  storeOfVue: [keep('storeOfVue', 'krelay/vue'), 3900, ['vue']],
  storeOfMobx: [keep('storeOfMobx', 'krelay/mobx'), 4400, ['mobx']],
  "krelay/inspector, with the page's relay": [all('krelay/inspector'), 22_700, ['page', 'inspector']],
  "the test relay and recordings, with the page's relay": [
    keep('createTestRelay, recordCommands', 'krelay/testing'),
    18_300,
    ['page', 'testing'],
  ],
};

export const measure = (source) => bundle(source, [/^(react|vue|svelte|mobx)\b/]);

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  for (const [name, [source, budget]] of Object.entries(IMPORTS)) {
    console.log(
      `${name.padEnd(54)}${String((await measure(source)).gzipped).padStart(6)} of ${budget} bytes`,
    );
  }
}
