import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const DOORS = ['http', 'cli', 'demo', 'ui'];
const TOP = [...DOORS, 'privacy', 'dispatch'];

/** Imports point one way. Each folder, with the folders that it must not import from. */
const LAYERS = {
  standard: [...TOP, 'exchange', 'transports', 'registry', 'access', 'db'],
  tables: [...TOP, 'exchange', 'transports', 'registry', 'access', 'db', 'codelists'],
  geo: [...TOP, 'exchange', 'transports', 'registry', 'access', 'db'],
  codelists: [...TOP, 'exchange', 'transports', 'registry', 'access'],
  db: [...TOP, 'exchange', 'transports', 'registry', 'access'],
  access: [...TOP, 'exchange', 'transports', 'registry'],
  registry: [...TOP, 'exchange', 'transports'],
  transports: [...TOP, 'exchange', 'registry', 'access', 'db'],
  exchange: TOP,
  dispatch: [...DOORS, 'privacy'],
  privacy: DOORS,
  backup: [...TOP, 'exchange', 'transports', 'registry'],
};

export default defineConfig(
  { ignores: ['dist/', 'data/', 'data-*/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  ...Object.entries(LAYERS).map(([folder, above]) => ({
    files: [`src/${folder}/**`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: `^(\\.\\./)+(${above.join('|')})/`,
              message: 'Imports point one way; see docs/architecture.md.',
            },
          ],
        },
      ],
    },
  })),
  {
    files: ['src/ui/**'],
    extends: [reactHooks.configs.flat.recommended],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['{test,bench,scripts}/**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: globals.mocha },
  },
);
