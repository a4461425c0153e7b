import { systemClock } from '../common/clock.js';
import { nextTask, timer } from '../common/timer.js';
import type { Cancel, FrameClock, IdleWork } from './clock.js';

/** Frames count as stopped after two waits of this length. A single one could be just a long task. */
const FRAME_PATIENCE_MS = 60;

const isHidden = (): boolean => globalThis.document?.visibilityState === 'hidden';

function whenIdle(work: IdleWork): Cancel | undefined {
  if (typeof requestIdleCallback === 'undefined') return;
  const handle = requestIdleCallback((deadline) => work(() => deadline.timeRemaining() > 1));
  return () => cancelIdleCallback(handle);
}

/** Steps in animation frames. While those do not come, it steps in tasks, and keeps asking for a frame. */
function frames(step: () => void, prepare?: IdleWork): Cancel {
  const hasFrames = typeof requestAnimationFrame === 'function';
  let running = true;
  let stalled = false;
  let taskPending = false;
  let frame = 0;
  let stopWaiting: Cancel | undefined;
  let stopPreparing: Cancel | undefined;

  function stall(): void {
    stalled = true;
    if (taskPending) return;
    taskPending = true;
    nextTask(() => {
      taskPending = false;
      if (running && stalled) step();
      if (running && stalled) stall();
    });
  }

  function awaitFrame(): void {
    if (hasFrames) {
      frame = requestAnimationFrame(() => {
        stalled = false;
        stopWaiting?.();
        stopPreparing?.();
        step();
        if (running) awaitFrame();
      });
      stopPreparing = prepare && whenIdle(prepare);
    }
    if (!hasFrames || isHidden()) stall();
    else stopWaiting = timer(waitOnceMore, FRAME_PATIENCE_MS);
  }

  function waitOnceMore(): void {
    stopWaiting = timer(stall, FRAME_PATIENCE_MS);
  }

  awaitFrame();
  return () => {
    running = false;
    stopWaiting?.();
    stopPreparing?.();
    if (hasFrames) cancelAnimationFrame(frame);
  };
}

/** The real page. It also serves Node and jsdom, which may have no frames and no document. */
export const browserClock: FrameClock = { ...systemClock, isHidden, frames };
