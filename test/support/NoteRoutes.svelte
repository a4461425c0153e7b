<script>
  // As SvelteKit does, it waits for the data and the code, and then changes the page and its parameters at once.
  import NoteScreen from './NoteScreen.svelte';

  const { noteOf, send, load, loadCode } = $props();
  let page = $state.raw({});
  let isRead = $state(true);
  const modelOf = () => noteOf(Number(page.id));

  export async function go(path) {
    const [, name, id] = path.split('/');
    if (id) await Promise.all([load(Number(id)), loadCode()]);
    page = { name, id };
  }

  export function setRead(value) {
    isRead = value;
  }
</script>

{#if page.name === 'notes'}
  <NoteScreen {modelOf} {send} isRead={() => isRead} />
{:else if page.name === 'edit'}
  <NoteScreen {modelOf} {send} />
{/if}
