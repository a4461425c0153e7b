/** Resolves with the first truthy result of `condition`. It fails, with the condition's text, after 20 s. */
export async function until(condition) {
  for (const deadline = Date.now() + 20_000; Date.now() < deadline; await pause(5)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`Never became true: ${condition}`);
}

/** For a delay that is the test's input. To wait for an outcome, use `until`. */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Unlike a timer, it has no least delay. */
export const nextTask = () =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });

export const nextFrame = () => new Promise(requestAnimationFrame);

/** Forces a collection in a task of its own, as a `WeakRef` holds on until its task ends. It needs a real `gc`. */
export async function collectGarbage() {
  await pause(0);
  await globalThis.gc({ type: 'major', execution: 'async' });
}

export const untilCollected = (...references) =>
  until(async () => {
    await collectGarbage();
    return references.every((reference) => !reference.deref());
  });

export const range = (length) => Array.from({ length }, (_, index) => index);

/** Keeps the thread busy, as a long computation does. */
export function block(ms) {
  for (const end = Date.now() + ms; Date.now() < end;);
}
