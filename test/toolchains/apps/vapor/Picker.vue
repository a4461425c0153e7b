<script setup vapor>
import { onMounted } from 'vue';

const size = defineModel();
const tidy = () => (size.value ||= 'small');
tidy();
onMounted(tidy);
</script>

<template>
  <p>{{ size }}</p>
</template>
