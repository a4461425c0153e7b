import { nextFrame } from './frames.js';

/** The bytes that the page and its workers hold. Each measurement collects garbage, and finalizers run between two. */
export async function measureHeaps() {
  await performance.measureUserAgentSpecificMemory();
  await nextFrame();
  return (await performance.measureUserAgentSpecificMemory()).bytes;
}
