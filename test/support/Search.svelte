<script>
  import { useFeature, useField, useModel } from 'krelay/svelte';

  const { lab, relay, onRender, onShow } = $props();
  // svelte-ignore state_referenced_locally
  const [query, rows] = [
    useField(lab, (state) => state.query, lab.call.search),
    useModel(lab, (state) => state.rows.filter(Boolean)),
  ];
  // svelte-ignore state_referenced_locally
  useFeature({ name: 'toast' }, { show: onShow }, { relay });
  const render = (list) => (onRender(), list);
</script>

<input bind:value={query.current} />
<ul>
  {#each render(rows.current) as row}<li>{row}</li>{/each}
</ul>
