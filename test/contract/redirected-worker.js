import { expect } from 'vitest';

/** A worker whose address redirects has uncaught errors while it starts. Its module must run once all the same. */
export async function startBehindRedirect(tab) {
  const runs = await tab.evaluate(`import('/test/support/model-rig.js').then(({ createModelRig }) => {
    const start = (name, rig) =>
      (rig.worker = new Worker('/moved/test/support/models.worker.js', { type: 'module', name }));
    return createModelRig('Worker', 'awaits-noisy', 'redirected', start).run(() => self.runs);
  })`);
  expect(runs).toBe(1);
  await tab.close();
}
