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
          { regex: `^(?!${allowed.join('|')})`, message: 'See the layout in docs/architecture.md.' },
        ],
      },
    ],
  },
});

const SIBLING = '\\./';
const COMMON = '\\.\\./common/';
const PUBLIC_API = '\\.\\./page/index\\.js$';

export default defineConfig(
  globalIgnores(['**/dist/', 'test-results/', 'test/.examples/']),
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { files: ['**/*.jsx'], languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['{src,worker,demo}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  mayImport('src/*/*.ts', SIBLING, COMMON, PUBLIC_API),
  mayImport(
    'src/{react,vue,svelte}/*.ts',
    SIBLING,
    COMMON,
    PUBLIC_API,
    '\\.\\./settings/api\\.js$',
    'react$|vue$|svelte',
  ),
  mayImport('src/settings/*.ts', SIBLING, COMMON, 'idb$'),
  mayImport('src/common/*.ts', SIBLING),
  mayImport('src/page/*.ts', SIBLING, COMMON),
  mayImport('worker/*.ts', SIBLING, '\\.\\./src/common/'),
  // The test relay is the real one on another clock, so it alone reaches past the public API.
  mayImport('src/testing/*.ts', SIBLING, COMMON, PUBLIC_API, '\\.\\./page/(relay|host)\\.js$'),
  mayImport('demo/**/*.ts', SIBLING, '\\.\\./(?!\\.\\./|src/|dist/)', 'krelay', 'comlink$|client-zip$'),
);
