<script>
  import { useFeature, useField, useSetting } from 'krelay/svelte';
  import { greeter, settings } from './shared.js';

  let message = $state('');
  useFeature({ name: 'svelte' }, { show: (text) => (message = text) });
  const theme = useSetting(settings, 'theme');
  const mark = useField(greeter, (state) => state.mark, greeter.call.setMark);
  // The worker has no such method, so a write-back would be an unhandled rejection.
  const size = useField(greeter, (state) => state.size, greeter.call.setSize);
</script>

<p>{message}{mark.current} {theme.current}</p>
<select bind:value={size.current}><option>small</option><option>large</option></select>
