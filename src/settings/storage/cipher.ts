export interface Sealed {
  nonce: Uint8Array<ArrayBuffer>;
  data: ArrayBuffer;
}

const NONCE_BYTES = 12;
const bytesOf = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(text);

/** The store and the key are authenticated with the value, so that it cannot be moved to another. */
function parameters(nonce: Sealed['nonce'], store: string, key: string): AesGcmParams {
  return { name: 'AES-GCM', iv: nonce, additionalData: bytesOf(JSON.stringify([store, key])) };
}

export function generateSecret(): Promise<CryptoKey> {
  return crypto.subtle.generateKey({ name: 'AES-GCM', length: 256 }, false, ['encrypt', 'decrypt']);
}

export async function seal(secret: CryptoKey, store: string, key: string, text: string): Promise<Sealed> {
  const nonce = crypto.getRandomValues(new Uint8Array(NONCE_BYTES));
  return { nonce, data: await crypto.subtle.encrypt(parameters(nonce, store, key), secret, bytesOf(text)) };
}

export async function unseal(
  secret: CryptoKey,
  store: string,
  key: string,
  { nonce, data }: Sealed,
): Promise<string> {
  return new TextDecoder().decode(await crypto.subtle.decrypt(parameters(nonce, store, key), secret, data));
}

export const isSecret = (value: unknown): value is CryptoKey =>
  typeof CryptoKey !== 'undefined' && value instanceof CryptoKey;
