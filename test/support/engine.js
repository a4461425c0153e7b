export const isWebKit = /^(?!.*Chrome\/).*AppleWebKit/.test(globalThis.navigator?.userAgent ?? '');
export const isFirefox = /Firefox\//.test(globalThis.navigator?.userAgent ?? '');
