<script setup vapor>
import { ref } from 'vue';
import Note from './Note.vue';

const id = ref(1);
const isShown = ref(true);
</script>

<template>
  <button @click="id++">Next</button>
  <button @click="isShown = !isShown">Toggle</button>
  <KeepAlive><Note v-if="isShown" :id="id" /></KeepAlive>
</template>
