<script>
  import { useModel } from 'krelay/svelte';
  import { issueOf } from '../../counter';

  const { data } = $props();
  const title = useModel(
    () => issueOf(data.id, { seed: data.seed }),
    (state) => state.title,
  );
</script>

<h1>{title.current}</h1>
