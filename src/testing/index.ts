export type { RecordedCommand } from './command-log.js';
export { recordCommands, type Recording } from './record-commands.js';
export { createTestRelay, type TestRelay } from './test-relay.js';
export { serveModels } from './serve-models.js';
