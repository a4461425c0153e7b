import * as forReact from 'krelay/react';
import * as forVue from 'krelay/vue';
import { createElement, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { mount } from 'svelte';
import { createApp, h, ref } from 'vue';
import Line from './Line.svelte';
import { greeter, settings } from './shared.js';

function ReactLine() {
  const [message, show] = useState('');
  forReact.useFeature({ name: 'react' }, { show });
  const [theme] = forReact.useSetting(settings, 'theme');
  const [mark] = forReact.useField(greeter, (state) => state.mark, greeter.call.setMark);
  return createElement('p', null, `${message}${mark} ${theme}`);
}

function setup() {
  const message = ref('');
  forVue.useFeature({ name: 'vue' }, { show: (text) => (message.value = text) });
  const theme = forVue.useSetting(settings, 'theme');
  const mark = forVue.useField(greeter, (state) => state.mark, greeter.call.setMark);
  return () => h('p', `${message.value}${mark.value} ${theme.value}`);
}

const container = () => document.body.appendChild(document.createElement('div'));
createRoot(container()).render(createElement(ReactLine));
createApp({ setup }).mount(container());
mount(Line, { target: container() });

requestAnimationFrame(() => settings.set('theme', 'dark'));
