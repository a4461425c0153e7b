<script>
  import { useSetting } from 'krelay/svelte';

  const { settings } = $props();
  // svelte-ignore state_referenced_locally
  const volume = useSetting(settings, 'volume');
</script>

<audio bind:volume={volume.current}></audio>
