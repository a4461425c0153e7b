globalThis.punctuate ??= (text) => `${text}.`;
