import { now } from './clock.js';

export const nextFrame = () => new Promise(requestAnimationFrame);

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
