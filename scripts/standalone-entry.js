export * from '../src/model/worker/index.ts';
export * from '../worker/index.ts';
export * from '../src/settings/index.ts';
