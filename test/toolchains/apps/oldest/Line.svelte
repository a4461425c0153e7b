<script>
  import { useFeature, useSetting } from 'krelay/svelte';
  import { settings } from './shared.js';

  let message = $state('');
  useFeature({ name: 'svelte' }, { show: (text) => (message = text) });
  const theme = useSetting(settings, 'theme');
</script>

<p>{message} {theme.current}</p>
