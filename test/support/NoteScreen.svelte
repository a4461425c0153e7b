<script>
  import { useField, useModel } from 'krelay/svelte';

  const { modelOf, send, isRead = () => true } = $props();
  const text = useModel(
    () => modelOf(),
    (state) => state.text,
  );
  const field = useField(
    () => modelOf(),
    (state) => state.text,
    (value) => send(modelOf(), value),
    { coalesce: true },
  );
</script>

{#if isRead()}
  <h1>{text.current}</h1>
  <input bind:value={field.current} />
{/if}
