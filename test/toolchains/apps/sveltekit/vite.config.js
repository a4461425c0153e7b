import { sveltekit } from '@sveltejs/kit/vite';
import { krelay } from 'krelay/vite';

export default { plugins: [sveltekit(), krelay()] };
