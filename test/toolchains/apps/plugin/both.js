// It needs the polyfill as it loads.
const text = globalThis.punctuate('Text of both threads');

export const describe = () => text;
