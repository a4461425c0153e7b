import { KRelay } from 'krelay';
import * as forReact from 'krelay/react';
import * as forVue from 'krelay/vue';
import { createElement, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { mount } from 'svelte';
import { createApp, h, ref } from 'vue';
import Line from './Line.svelte';
import { settings } from './shared.js';

function ReactLine() {
  const [message, show] = useState('');
  forReact.useFeature({ name: 'react' }, { show });
  const [theme] = forReact.useSetting(settings, 'theme');
  return createElement('p', null, `${message} ${theme}`);
}

function setup() {
  const message = ref('');
  forVue.useFeature({ name: 'vue' }, { show: (text) => (message.value = text) });
  const theme = forVue.useSetting(settings, 'theme');
  return () => h('p', `${message.value} ${theme.value}`);
}

const container = () => document.body.appendChild(document.createElement('div'));
createRoot(container()).render(createElement(ReactLine));
createApp({ setup }).mount(container());
mount(Line, { target: container() });

KRelay.connect(new Worker(new URL('./app.worker.js', import.meta.url), { type: 'module' }));
requestAnimationFrame(() => settings.set('theme', 'dark'));
