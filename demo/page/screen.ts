import { KRelay } from 'krelay';
import { historyNavigation } from 'krelay/browser';
import { Nav, type Route, Screen } from '../model/features.js';
import type { State } from '../model/shrinker.js';
import { createDetail } from './detail.js';
import { find } from './dom.js';
import type { Model } from './engine.js';
import { createGallery } from './gallery.js';

export interface View {
  root: HTMLElement;
  render(state: State): void;
  dispose(): void;
}

const toUrl = (route: Route): string => (route.screen === 'photo' ? `#photo-${route.id}` : '#');

/** Shows the gallery or one photo, by the address, until `signal` aborts. */
export function mountScreen(model: Model, onState: (state: State) => void, signal: AbortSignal): void {
  const outlet = find('#screen');
  let view: View | undefined;
  let shownId: number | undefined;

  async function refresh(): Promise<void> {
    const state = await model.getState();
    if (signal.aborted) return;
    const id = state.photos.find(({ id }) => location.hash === toUrl({ screen: 'photo', id }))?.id;
    // Photos do not outlive a reload, and their addresses must not open whichever photo next gets that id.
    if (!id && location.hash) history.replaceState(null, '', toUrl({ screen: 'gallery' }));
    const previous = view && { id: shownId };
    if (!view || id !== shownId) {
      view?.dispose();
      view = id ? createDetail(model, id) : createGallery(model);
      outlet.replaceChildren(view.root);
    }
    shownId = id;
    view.render(state);
    onState(state);
    if (previous && previous.id !== id)
      (outlet.querySelector<HTMLElement>(`[data-id="${previous.id}"] button`) ?? find('h2', outlet)).focus();
  }

  KRelay.register(Nav, historyNavigation({ toUrl, onNavigate: () => void refresh(), signal }), { signal });
  KRelay.register(Screen, { refresh }, { signal });
  signal.addEventListener('abort', () => view?.dispose());
  void refresh();
}
