<script setup vapor>
import { useFeature, useField, useModel, useSetting } from 'krelay/vue';
import { ref } from 'vue';
import { noteOf, settings } from './notes.js';
import Picker from './Picker.vue';

const props = defineProps(['id']);
const note = () => noteOf(props.id);
const text = useModel(note, (state) => state.text);
const draft = useField(
  note,
  (state) => state.text,
  (next) => note().call.write(next),
);
const size = useField(
  note,
  (state) => state.size,
  (next) => note().call.resize(next),
);
const theme = useSetting(settings, 'theme');
const seen = ref('');
useFeature({ name: 'toast' }, { show: () => (seen.value = document.querySelector('h1').textContent) });
</script>

<template>
  <div>
    <h1>{{ text }}</h1>
    <input v-model="draft" />
    <Picker v-model="size" />
    <button @click="theme = 'dark'">Theme {{ theme }}</button>
    <output>{{ seen }}</output>
  </div>
</template>
