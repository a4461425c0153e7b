import { now } from './clock.js';

export const nextFrame = () => new Promise(requestAnimationFrame);

/** Runs one short task after another. The returned function stops that, and resolves with the longest gap between two. */
export function watchTasks() {
  const { port1, port2 } = new MessageChannel();
  let [last, longestMs, onStop] = [now(), 0, undefined];
  port1.onmessage = () => {
    longestMs = Math.max(longestMs, now() - last);
    last = now();
    if (onStop) onStop(longestMs);
    else port2.postMessage(0);
  };
  port2.postMessage(0);
  return () => new Promise((resolve) => (onStop = resolve)).finally(() => port1.close());
}

/** Resolves in a frame, with a function that stops watching and resolves with the longest gap between two frames. */
export async function watchFrames() {
  let worstGapMs = 0;
  let isWatching = true;
  const frames = (async () => {
    for (let last = await nextFrame().then(now); isWatching; last = now()) {
      await nextFrame();
      worstGapMs = Math.max(worstGapMs, now() - last);
    }
    return worstGapMs;
  })();
  await nextFrame();
  return () => ((isWatching = false), frames);
}
