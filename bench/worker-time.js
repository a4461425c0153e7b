/**
 * Runs `trial` under a trace, and returns the processor time, in milliseconds, of all that workers did between the
 * page's two `measuring` marks. Unlike a clock in the worker, it counts the tasks in which replies arrive, and
 * does not count time in which another thread had the core.
 */
export async function workerTimeOf(page, trial) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ['toplevel', 'blink.user_timing'] });
  await trial();
  const { traceEvents: events } = JSON.parse(await browser.stopTracing());
  const workers = events.filter(({ args }) => args?.name === 'DedicatedWorker thread').map(({ tid }) => tid);
  const [from, to] = events.filter(({ name }) => name === 'measuring').map(({ ts }) => ts);
  const tasks = events.filter(
    ({ name, tid, ts }) => name.endsWith('::RunTask') && workers.includes(tid) && ts > from && ts < to,
  );
  if (!tasks.length) throw new Error('The trace has no worker tasks.');
  return tasks.reduce((sum, { tdur = 0 }) => sum + tdur, 0) / 1000;
}
