import { KRelay } from 'krelay/worker';

for (const name of ['react', 'vue', 'svelte']) KRelay.proxy({ name }).show(`Hello, ${name}`);
