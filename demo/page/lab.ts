import { KRelay } from 'krelay';
import { mountInspector } from 'krelay/inspector';
import { Counter } from '../model/features.js';
import { app, killWorker, restart, shrinker } from './app.js';
import { fill, find, follow, onClick } from './dom.js';
import { startFrameMeter } from './frame-meter.js';

const FLOOD = 100_000;

export function mountLab(toaster: HTMLElement): void {
  const lab = find<HTMLDetailsElement>('#lab');
  const mounted = find<HTMLInputElement>('#toaster-mounted');
  const onPage = find<HTMLInputElement>('#on-page');
  const counted = find('[data-text="counted"]', lab).appendChild(new Text());
  const button = (action: string): HTMLButtonElement => find(`[data-action="${action}"]`, lab);

  function showStatus(): void {
    const { status } = app.getState();
    const isRunning = status === 'starting' || status === 'ready';
    fill(lab, { status });
    button('greet').disabled = !isRunning;
    button('flood').disabled = !isRunning;
    button('kill').disabled = !isRunning || onPage.checked;
  }

  mounted.onchange = () => (mounted.checked ? document.body.append(toaster) : toaster.remove());
  onPage.onchange = async () => {
    const { startOnPage, stopOnPage } = await import('./on-page.js');
    stopOnPage();
    restart(onPage.checked ? startOnPage : undefined);
  };
  onClick(lab, { greet: shrinker.call.greet, flood: () => shrinker.call.flood(FLOOD), kill: killWorker });
  follow(app, (state) => state.status, showStatus);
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
