import { KRelay } from 'krelay';
import { connectModels } from 'krelay/model';
import * as forReact from 'krelay/react';
import { createMemorySettings } from 'krelay/settings';
import * as forVue from 'krelay/vue';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { render } from 'svelte/server';
import { expect, test, vi } from 'vitest';
import { createSSRApp, effectScope } from 'vue';
import { renderToString as renderVue } from 'vue/server-renderer';
import Banner from '../.examples/frameworks/Banner.svelte';
import { Toast } from '../support/features.js';
import Theme from '../support/Theme.svelte';

function ReactPage({ settings }) {
  forReact.useFeature(Toast, {});
  return forReact.useSetting(settings, 'theme')[0];
}

const vuePage = (settings) => ({
  setup() {
    forVue.useFeature(Toast, {});
    const theme = forVue.useSetting(settings, 'theme');
    return () => theme.value;
  },
});

test("outside a server render, Vue's useSetting follows its value in Node too, until its scope stops", async () => {
  const settings = createMemorySettings({ defaults: { theme: 'light' } });
  const scope = effectScope();
  const theme = scope.run(() => forVue.useSetting(settings, 'theme'));
  const seen = [theme.value];
  for (const next of ['dark', 'unheard']) {
    await settings.set('theme', next);
    seen.push(theme.value);
    scope.stop();
  }
  expect(seen).toEqual(['light', 'dark', 'dark']);
});

test.each([
  ['React', (settings) => renderToString(createElement(ReactPage, { settings }))],
  ['Vue', (settings) => renderVue(createSSRApp(vuePage(settings)))],
  ['Svelte', (settings) => render(Banner).body + render(Theme, { props: { settings } }).body],
])('%s renders on a server with nothing registered, subscribed or logged', async (_, renderPage) => {
  const settings = createMemorySettings({ defaults: { theme: 'sepia' } });
  const spies = [vi.spyOn(settings, 'subscribe'), vi.spyOn(console, 'error'), vi.spyOn(console, 'warn')];
  expect(await renderPage(settings)).toContain('sepia');
  expect([KRelay.isRegistered(Toast), ...spies.flatMap((spy) => spy.mock.calls)]).toEqual([false]);
});

test('on a server, no seed and no initial state passes from one request to the next', () => {
  const start = vi.fn();
  const app = connectModels('app', start);
  const issueOf = app.family('issue', { title: 'blank' });
  const Title = ({ model }) => forReact.useModel(model, (state) => state?.title ?? 'none');
  const titleOf = (model) => renderToString(createElement(Title, { model }));
  const requests = ['first', 'second'].map((title) => [
    issueOf(7, { seed: { title } }),
    app.model('page', { title }),
    app.family('other', { title })(7),
  ]);
  expect(requests.map((models) => models.map(titleOf).join())).toEqual([
    'first,first,first',
    'second,second,second',
  ]);
  expect([issueOf(7), app.model('page'), app.family('other')(7)].map(titleOf)).toEqual([
    'blank',
    'none',
    'none',
  ]);
  expect(start).not.toHaveBeenCalled();
});
