import { isObject } from '../../src/common/checks/shapes.js';
import { PROTOCOL_VERSION } from '../../src/common/wire/protocol.js';
import { envelopeOf } from '../../src/common/wire/wire.js';

export const isDedicatedWorker = (): boolean => 'DedicatedWorkerGlobalScope' in globalThis;

/** The last `ready` of each scope that the page is connected to. */
export type EarlyPages = ReadonlyMap<string, { focused: boolean }>;

/**
 * In a dedicated worker, listens from now on for the page to connect, and posts nothing. A relay's first use may be
 * in a long job, during which it can hear nothing. This is how it knows even then that a page listens.
 */
export function listenForEarlyPages(): EarlyPages {
  const pages = new Map<string, { focused: boolean }>();
  if (!isDedicatedWorker()) return pages;
  self.addEventListener('message', (event) => {
    const envelope = envelopeOf(event);
    if (envelope?.krelay !== PROTOCOL_VERSION || !isObject(envelope.message)) return;
    const { kind, focused } = envelope.message;
    if (kind === 'ready') pages.set(envelope.scope, { focused: focused === true });
    if (kind === 'bye') pages.delete(envelope.scope);
  });
  return pages;
}
