<script>
  import { useSetting } from 'krelay/svelte';

  const { settings } = $props();
  // svelte-ignore state_referenced_locally
  const theme = useSetting(settings, 'theme');
</script>

<input bind:value={theme.current} />
