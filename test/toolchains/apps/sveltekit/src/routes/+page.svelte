<script>
  import { KRelay } from 'krelay';
  import { useFeature, useSetting } from 'krelay/svelte';
  import { onMount } from 'svelte';
  import { Toast } from './features';
  import { settings } from './settings';

  let message = $state('No message yet');
  useFeature(Toast, { show: (text) => (message = text) });
  const theme = useSetting(settings, 'theme');
  onMount(() => {
    const worker = new Worker(new URL('./login.worker.ts', import.meta.url), { type: 'module' });
    KRelay.connect(worker);
    return () => worker.terminate();
  });
</script>

<p>{message}</p>
<button class={theme.current} onclick={() => (theme.current = 'dark')}>{theme.current}</button>
