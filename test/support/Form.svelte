<script>
  import { useField, useModel } from 'krelay/svelte';

  const { screen, fields } = $props();
  let id = $state(0);
  const model = () => screen.modelOf(id);
  // svelte-ignore state_referenced_locally
  const [text, email, area, box, choice] = fields.map(({ select, send, coalesce, hasKey }) =>
    useField(
      model,
      (state) => select(state, id),
      (value) => send(model(), id, value),
      { coalesce, key: () => hasKey && id },
    ),
  );
  const shown = useModel(model, (state) => state.text);
</script>

<form onsubmit={(event) => [event.preventDefault(), screen.submit(model(), (value) => (text.current = value))]}>
  <input name="text" bind:value={text.current} />
  <input name="email" type="email" bind:value={email.current} />
  <textarea name="area" bind:value={area.current}></textarea>
  <input name="box" type="checkbox" bind:checked={box.current} />
  <select name="choice" bind:value={choice.current}><option>a</option><option>b</option><option>c</option></select>
  <button name="next" type="button" onclick={() => id++}>Next</button>
  <button formnovalidate>Send</button>
  <output>{shown.current}</output>
</form>
