<script>
  let { value = $bindable() } = $props();
  $effect(() => {
    value = value || 'first';
  });
</script>

<output name="child">{value}</output>
