import { KRelay } from 'krelay';
import { mountInspector } from 'krelay/inspector';
import { Counter } from '../model/features.js';
import { fill, find, onClick } from './dom.js';
import type { Model } from './engine.js';
import { startFrameMeter } from './frame-meter.js';

export type Place = 'worker' | 'page' | 'nowhere';

interface App {
  toaster: HTMLElement;
  model(): Model | undefined;
  runIn(place: Place): Promise<void>;
}

const FLOOD = 100_000;

export function mountLab(app: App): void {
  const lab = find<HTMLDetailsElement>('#lab');
  const mounted = find<HTMLInputElement>('#toaster-mounted');
  const onPage = find<HTMLInputElement>('#on-page');
  const counted = find('[data-text="counted"]', lab).appendChild(new Text());

  async function runIn(place: Place): Promise<void> {
    onPage.checked = place === 'page';
    fill(lab, { power: place === 'nowhere' ? 'Restart the worker' : 'Kill the worker' });
    find<HTMLButtonElement>('[data-action="power"]', lab).disabled = place === 'page';
    await app.runIn(place);
  }

  mounted.onchange = () => (mounted.checked ? document.body.append(app.toaster) : app.toaster.remove());
  onPage.onchange = () => runIn(onPage.checked ? 'page' : 'worker');
  onClick(lab, {
    greet: () => app.model()?.greet(),
    flood: () => app.model()?.flood(FLOOD),
    power: () => runIn(app.model() ? 'nowhere' : 'worker'),
  });
  KRelay.register(Counter, { count: (n) => (counted.data = `${n} of ${FLOOD} arrived`) }, { owner: lab });

  // The instruments cost something, so they run only while the lab is open.
  let stopInstruments: (() => void)[] = [];
  lab.ontoggle = () => {
    for (const stop of stopInstruments.splice(0)) stop();
    if (!lab.open) return;
    stopInstruments = [
      startFrameMeter(find<HTMLCanvasElement>('canvas', lab), (ms) =>
        fill(lab, { worst: `${Math.round(ms)} ms` }),
      ),
      mountInspector(KRelay, { container: find('#inspector') }).dispose,
    ];
  };
}
