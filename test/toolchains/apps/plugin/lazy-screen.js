import './lazy-screen.css';

export { lazyText } from './lazy-both.js';

document.title = 'Text of the page alone';
