<script>
  import { KRelay } from 'krelay';
  import { useFeature } from 'krelay/svelte';
  import { onMount } from 'svelte';
  import { Toast } from './features';

  let message = $state('No message yet');
  useFeature(Toast, { show: (text) => (message = text) });
  onMount(() => {
    const worker = new Worker(new URL('./login.worker.ts', import.meta.url), { type: 'module' });
    KRelay.connect(worker);
    return () => worker.terminate();
  });
</script>

<p id="toast">{message}</p>
