// The contract suites also run on the packed package, where they cannot import the source.
export const PROTOCOL_VERSION = 6;
