import { krelay } from 'krelay/vite';

export default { plugins: [krelay()] };
