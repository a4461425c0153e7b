<script>
  import { useModel } from 'krelay/svelte';

  const { modelOf, onFirst } = $props();
  const text = useModel(
    () => modelOf(),
    (state) => state.text,
  );
  // svelte-ignore state_referenced_locally
  onFirst(text.current);
</script>

<p>{text.current}</p>
