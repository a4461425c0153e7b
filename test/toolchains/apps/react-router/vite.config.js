import { reactRouter } from '@react-router/dev/vite';
import { krelay } from 'krelay/vite';

export default { plugins: [reactRouter(), krelay()] };
