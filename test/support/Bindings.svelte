<script>
  import { onMount } from 'svelte';
  import Picker from './Picker.svelte';

  const { use, inScript, onMounted, inEffect, onClick } = $props();
  // svelte-ignore state_referenced_locally
  const [text, number, range, box, radio, choice, volume, child, open, rate, muted, time] = [
    ...['text', 'number', 'range', 'box', 'radio', 'choice', 'volume', 'child'].map(use),
    ...['open', 'rate', 'muted', 'time'].map(use),
  ];
  const access = { get: () => text.current, set: (value) => (text.current = value) };
  // svelte-ignore state_referenced_locally
  inScript?.(access);
  onMount(() => void onMounted?.(access));
  $effect(() => void inEffect?.(access));
</script>

<form>
  <input name="text" bind:value={text.current} />
  <input name="number" type="number" bind:value={number.current} />
  <input name="range" type="range" bind:value={range.current} />
  <input name="box" type="checkbox" bind:checked={box.current} />
  <input name="radio" type="radio" value="a" bind:group={radio.current} />
  <input name="radio" type="radio" value="b" bind:group={radio.current} />
  <select name="choice" bind:value={choice.current}><option>small</option><option>large</option></select>
  <audio bind:volume={volume.current} bind:playbackRate={rate.current} bind:muted={muted.current} bind:currentTime={time.current}></audio>
  <details bind:open={open.current}></details>
  <Picker bind:value={child.current} />
  <button type="button" onclick={() => onClick(access)}>Go</button>
</form>
