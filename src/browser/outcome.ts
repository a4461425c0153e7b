/** How a browser feature's command ended. */
export type Outcome<Value = undefined> =
  | { status: 'done'; value: Value }
  | { status: 'failed'; error: { name: string; message: string } }
  | { status: Refusal };

/** `'needs-gesture'`: the browser wants a recent click or key press. Show a button, and ask again from it. */
export type Refusal = 'cancelled' | 'denied' | 'unsupported' | 'needs-gesture';

/** Called exactly once if the command runs. If it never does, the dispatch's `onDrop` is called instead. */
export type Done<Value = undefined> = (outcome: Outcome<Value>) => void;

export const done = <Value>(value: Value): Outcome<Value> => ({ status: 'done', value });

/** Calls `report` once, with what `attempt` gives or, if it throws, with what `explain` makes of that. */
export async function settle<Value>(
  report: Done<Value>,
  attempt: () => Outcome<Value> | Refusal | Promise<Outcome<Value> | Refusal>,
  explain?: (error: Error) => Refusal | undefined | Promise<Refusal | undefined>,
): Promise<void> {
  let outcome: Outcome<Value> | Refusal;
  try {
    outcome = await attempt();
  } catch (error) {
    const { name, message } = error as Error;
    outcome = (await explain?.(error as Error)) ?? { status: 'failed', error: { name, message } };
  }
  report(typeof outcome === 'string' ? { status: outcome } : outcome);
}

/** Whether the page is known to lack a recent gesture. Read it before the call, which may use the gesture up. */
export const lacksGesture = (): boolean => navigator.userActivation?.isActive === false;
