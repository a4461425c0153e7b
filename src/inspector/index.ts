export { mountInspector } from './inspector.js';
