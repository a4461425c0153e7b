<script>
  import { useFeature, useField, useModel, useSetting } from 'krelay/svelte';
  import { noteOf, settings } from './notes.js';

  const { id } = $props();
  const note = () => noteOf(id);
  const text = useModel(note, (state) => state.text);
  const draft = useField(note, (state) => state.text, (next) => note().call.write(next));
  const size = useField(note, (state) => state.size, (next) => note().call.resize(next));
  const theme = useSetting(settings, 'theme');
  let seen = $state('');
  useFeature({ name: 'toast' }, { show: () => (seen = document.querySelector('h1').textContent) });
</script>

<h1>{text.current}</h1>
<input bind:value={draft.current} />
<select bind:value={size.current}><option>small</option><option>large</option></select>
<p>{size.current}</p>
<button onclick={() => (theme.current = 'dark')}>Theme {theme.current}</button>
<output>{seen}</output>
