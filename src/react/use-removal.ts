import * as React from 'react';
import { bindableOf } from '../common/state/bindable.js';
import type { Readable } from '../common/state/readable.js';
import type { Cancel } from '../common/timer.js';

/** React may unsubscribe a component a task after it has removed it. This tells the model of the time between. */
export function useRemoval(readable: Readable<unknown>): void {
  /** Set while the component's passive effects are mounted. */
  const effects = React.useRef<{ onCleanUp?: Cancel }>(undefined);
  React.useEffect(() => {
    effects.current = {};
    return () => {
      effects.current?.onCleanUp?.();
      effects.current = undefined;
    };
  }, [readable]);
  React.useInsertionEffect(
    () => () => {
      if (effects.current) effects.current.onCleanUp ??= bindableOf(readable)?.noteRemoval();
    },
    [readable],
  );
}
