import type { MouseEvent } from 'react';

/** For `onClickCapture`. The second click of a double click would act again, or hit the button that has taken the first one's place. */
export function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail < 2) return;
  event.preventDefault();
  event.stopPropagation();
}
