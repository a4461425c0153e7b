<script>
  import { KRelay } from 'krelay';
  import { useFeature, useModel, useSetting } from 'krelay/svelte';
  import { onMount } from 'svelte';
  import { counter } from './counter';
  import { Toast } from './features';
  import { settings } from './settings';

  let message = $state('No message yet');
  useFeature(Toast, { show: (text) => (message = text) });
  const theme = useSetting(settings, 'theme');
  const count = useModel(counter, (state) => state.count);
  onMount(() => {
    const worker = new Worker(new URL('./login.worker.ts', import.meta.url), { type: 'module' });
    KRelay.connect(worker);
    return () => worker.terminate();
  });
</script>

<p>{message}</p>
<button onclick={counter.call.add}>Count {count.current}</button>
<button class={theme.current} onclick={() => (theme.current = 'dark')}>{theme.current}</button>
