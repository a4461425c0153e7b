export const isWebKit = /^(?!.*Chrome\/).*AppleWebKit/.test(globalThis.navigator?.userAgent ?? '');
export const isFirefox = /Firefox\//.test(navigator.userAgent);
