export const isWebKit = /^(?!.*Chrome\/).*AppleWebKit/.test(globalThis.navigator?.userAgent ?? '');
