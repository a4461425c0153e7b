<script>
  import { useModel } from 'krelay/svelte';

  const { lab, onFirst } = $props();
  // svelte-ignore state_referenced_locally
  const count = useModel(lab, (state) => state.count);
  // svelte-ignore state_referenced_locally
  onFirst(count.current);
</script>

<p>{count.current}</p>
