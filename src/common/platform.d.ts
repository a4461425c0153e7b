// The few globals that pages, workers and Node all have. This folder compiles with no others.
declare const console: Record<'error' | 'warn', (...data: unknown[]) => void>;
declare const reportError: ((error: unknown) => void) | undefined;
declare function structuredClone<T>(value: T, options?: { transfer: object[] }): T;
