<script>
  import { useFeature, useField, useSetting } from 'krelay/svelte';
  import { greeter, settings } from './shared.js';

  let message = $state('');
  useFeature({ name: 'svelte' }, { show: (text) => (message = text) });
  const theme = useSetting(settings, 'theme');
  const mark = useField(greeter, (state) => state.mark, greeter.call.setMark);
</script>

<p>{message}{mark.current} {theme.current}</p>
