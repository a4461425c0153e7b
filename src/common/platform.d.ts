// The few globals that this folder uses. It compiles with no others, so that it runs on any thread.
declare const console: Record<'error' | 'warn', (...data: unknown[]) => void>;
declare const reportError: ((error: unknown) => void) | undefined;
declare const structuredClone: (<T>(value: T, options?: { transfer: object[] }) => T) | undefined;
declare const DOMException: (new (message: string, name: string) => Error) | undefined;
declare const AbortController: new () => { readonly signal: object; abort(): void };
declare const navigator:
  | {
      userAgent: string;
      locks?: {
        request<T>(name: string, options: object, granted: (lock: object | null) => T): Promise<Awaited<T>>;
      };
    }
  | undefined;
declare const MessageChannel:
  | (new () => {
      port1: { onmessage: (() => void) | null; close(): void };
      port2: { postMessage(message: unknown): void };
    })
  | undefined;
declare const Blob: new (parts: []) => object;
declare const FileReader:
  (new () => { onloadend: (() => void) | null; readAsText(blob: object): void }) | undefined;
declare const performance: { now(): number };
declare const crypto: { getRandomValues(array: Uint32Array): Uint32Array } | undefined;
declare function setTimeout(callback: () => void, delayMs: number): unknown;
declare function clearTimeout(handle: unknown): void;
