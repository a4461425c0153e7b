import { until } from './waiting.js';

/**
 * Loads a page's own address in a frame of another origin, and returns that frame.
 * `portExpression` is evaluated in the page, and the port that it gives becomes the frame's `window.port`.
 */
export async function openForeignFrame(page, portExpression) {
  await page.evaluate(
    (src) => {
      const frame = document.body.appendChild(Object.assign(document.createElement('iframe'), { src }));
      return new Promise((resolve) => (frame.onload = () => resolve()));
    },
    page.url().replace('127.0.0.1', 'localhost'),
  );
  const [, frame] = page.frames();
  await frame.evaluate('onmessage = ({ ports }) => void (window.port = ports[0])');
  await page.evaluate(`(async () => frames[0].postMessage('', '*', [await (${portExpression})]))()`);
  await until(() => frame.evaluate('!!window.port'));
  return frame;
}
