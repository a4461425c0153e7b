// What the cases about functions, streams and checkpoints share.
import { expect } from 'chai';
import { until } from '../support/waiting.js';

/** Runs `action` in a model, and counts it there for as long as it is under way. */
export const work = (model, action, ...args) =>
  model.call.run(`(lab, ...args) => lab.counted((${action})(lab, ...args))`, ...args);

export async function itemsOf(stream) {
  const items = [];
  for await (const item of await stream) items.push(item);
  return items;
}

/** Gives the cases a `rig.work`. Each then ends by counting the calls that either thread still holds. */
export function holdingNothing(cases) {
  const wrap = (body) => async (rig) => {
    rig.work = (action, ...args) => work(rig.lab, action, ...args);
    await body(rig);
    await until(() => rig.run(({ notes }) => notes.underWay.size === 0));
    const host = rig.host[Object.getOwnPropertySymbols(rig.host)[0]]();
    const calls = host.describe().models.reduce((sum, { holds }) => sum + (holds?.calls ?? 0), 0);
    expect([host.isSettled, calls, await rig.run(({ errors }) => errors)]).to.deep.equal([true, 0, []]);
  };
  return Object.fromEntries(Object.entries(cases).map(([name, body]) => [name, wrap(body)]));
}

/** Leaves the page, runs `whileAway`, and returns. */
export async function leaveAndReturn(whileAway) {
  dispatchEvent(new Event('pagehide'));
  await whileAway();
  dispatchEvent(new Event('pageshow'));
}

/** Counts frames until the returned function is called. */
export function countFrames() {
  let frames = 0;
  let frame = requestAnimationFrame(function onFrame() {
    frames++;
    frame = requestAnimationFrame(onFrame);
  });
  return () => (cancelAnimationFrame(frame), frames);
}

// These run in the worker, so they are text: a compiler would give them helpers that are not there.
export const generator = (parameters, body) => `async function* (${parameters}) { ${body} }`;
export const COUNT = generator(
  '{ notes }, end = Infinity, pad',
  `try {
  for (notes.made = 0; notes.made < end; ) yield pad ? [notes.made++, pad] : notes.made++;
} finally { notes.hasEnded = true; }`,
);

export const notesOf = (rig, name) => rig.run(({ notes }, name) => notes[name], name);
