<script>
  import Note from './Note.svelte';

  let id = $state(1);
  let isShown = $state(true);
</script>

<button onclick={() => id++}>Next</button>
<button onclick={() => (isShown = !isShown)}>Toggle</button>
{#if isShown}<Note {id} />{/if}
