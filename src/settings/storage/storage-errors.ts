import { KRelayError } from '../../common/errors/error.js';
import type { Policy } from '../options.js';

export function newerVersion({ name }: Policy, cause?: unknown): KRelayError {
  const message = `The settings ${name} were stored by a newer version of this app, and are left as they are. Reload to get it.`;
  return new KRelayError('newer-version', message, { cause });
}

export function damaged(name: string, record: string, cause?: unknown): KRelayError {
  const message = `${record} of the settings ${name} cannot be read, as it is damaged. Set its key again, or remove it.`;
  return new KRelayError('unreadable', message, { cause });
}

/** The name of the browser's own error behind one of ours. */
export const causeOf = (error: unknown): string | undefined =>
  ((error as Error).cause as Error | undefined)?.name;

/** Browsers drop connections, Safari above all. */
export function isLostConnection(error: unknown): boolean {
  return causeOf(error) === 'InvalidStateError' || causeOf(error) === 'UnknownError';
}

export function storageFailed({ name }: Pick<Policy, 'name'>, cause: unknown): KRelayError {
  if (cause instanceof KRelayError) return cause;
  if ((cause as Error | null)?.name === 'QuotaExceededError') {
    const message = `There is no room to store the settings ${name}. Free some space, then write again.`;
    return new KRelayError('storage-full', message, { cause });
  }
  return new KRelayError('storage-failed', `The storage of the settings ${name} failed. ${String(cause)}`, {
    cause,
  });
}

export function openingFailed(policy: Policy, cause: unknown): KRelayError {
  const { name } = cause as Error;
  if (name === 'VersionError') return newerVersion(policy, cause);
  if (name === 'QuotaExceededError' || cause instanceof KRelayError) return storageFailed(policy, cause);
  const message = `IndexedDB would not open the settings ${policy.name}. The browser may block storage here. ${String(cause)}`;
  return new KRelayError('storage-unavailable', message, { cause });
}

export function demandStorage({ encryptsAny }: Policy): void {
  const missing: string[] = [];
  if (!globalThis.indexedDB) missing.push('IndexedDB');
  if (!globalThis.BroadcastChannel) missing.push('BroadcastChannel');
  if (encryptsAny && !globalThis.crypto?.subtle) missing.push('Web Crypto, to encrypt');
  if (!missing.length) return;
  const remedy =
    globalThis.isSecureContext === false
      ? 'This is not a secure context: serve the page over HTTPS, or from localhost.'
      : 'Outside a browser, use createMemorySettings.';
  throw new KRelayError('storage-unavailable', `Settings need ${missing.join(' and ')}. ${remedy}`);
}
