export const version = 'version 0';
