import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Lets `files` import only what matches one of `allowed`. */
const mayImport = (files, ...allowed) => ({
  files: [files],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(?!${allowed.join('|')})`,
            message: 'See the layout in docs/contributing/architecture.md.',
          },
        ],
      },
    ],
  },
});

/** `test/system/layout.test.js` checks where these may lead. */
const RELATIVE = '\\.';

export default defineConfig(
  globalIgnores(['**/dist/', 'test-results/', 'test/.examples/', 'test/.releases/']),
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { files: ['**/*.jsx'], languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
  { files: ['**/*.{ts,tsx}'], extends: [tseslint.configs.recommended] },
  {
    files: ['{src,worker,demo}/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  mayImport('{src,worker}/**/*.ts', RELATIVE),
  mayImport('src/{react,vue,svelte}/*.ts', RELATIVE, 'react$|vue$|svelte'),
  mayImport('src/mobx/*.ts', RELATIVE, 'mobx$'),
  mayImport('src/redux/**/*.ts', RELATIVE, 'redux$'),
  mayImport('src/vite/**/*.ts', RELATIVE, 'vite$|node:'),
  mayImport('src/model/**/*.ts', RELATIVE, 'comlink$'),
  mayImport(
    'demo/**/*.{ts,tsx}',
    '\\./',
    '(\\.\\./)+(?!\\.\\./|src/|dist/|worker/)',
    'krelay',
    'zustand/|client-zip$|idb$|papaparse$|react|sonner$',
  ),
);
