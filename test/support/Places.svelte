<script>
  import { useModel } from 'krelay/svelte';
  import { onDestroy } from 'svelte';

  const { noteOf, inModule } = $props();
  let id = $state(1);
  export const show = (next) => (id = next);

  const selectText = (state) => state.text;
  let inRoot = $state();
  onDestroy($effect.root(() => void (inRoot = useModel(() => noteOf(id), selectText))));
  const inDerived = $derived(useModel(noteOf(id), selectText));
</script>

{#snippet text(key)}{useModel(noteOf(key), selectText).current}{/snippet}
<p>{inModule.current}, {inRoot.current}, {inDerived.current}, {@render text(id)}</p>
