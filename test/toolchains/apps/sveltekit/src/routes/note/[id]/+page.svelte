<script>
  import { page } from '$app/state';
  import { useModel } from 'krelay/svelte';
  import { counter, noteOf } from '../../counter';

  const note = useModel(() => noteOf(Number(page.params.id)));
  window.readEvents = counter.call.events;
  $effect(() => void (window.shown ??= []).push(note.current.text));
</script>

<h1>{note.current.text}</h1>
<a href="/note/2">Next</a>
<a href="/">Home</a>
