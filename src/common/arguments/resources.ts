import { tagOf } from '../checks/shapes.js';
import { catchRejection } from '../errors/reporting.js';

/** What holds a camera's buffer, graphics memory or a channel until it is ended, and the method that ends it. */
const ENDED_BY: Record<string, string | undefined> = {
  ImageBitmap: 'close',
  VideoFrame: 'close',
  AudioData: 'close',
  MessagePort: 'close',
  ReadableStream: 'cancel',
  WritableStream: 'abort',
};

export const isResource = (value: unknown): boolean => ENDED_BY[tagOf(value)] !== undefined;

/** Ends copies that only the relay holds, and that no handler will get. */
export function closeResources(resources: object[] | undefined): void {
  if (!resources) return;
  for (const resource of resources) {
    const end = (resource as Record<string, () => unknown>)[ENDED_BY[tagOf(resource)]!]!;
    // A stream refuses if it has been moved or has failed, and then there is nothing left to end.
    catchRejection(end.call(resource), () => {});
  }
}
