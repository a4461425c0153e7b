/** A server's modules are shared by all its requests. A page has a document, and a worker has `importScripts`. */
export const isServer = (): boolean => !('document' in globalThis || 'importScripts' in globalThis);
