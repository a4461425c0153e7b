import { withoutChannel } from '../common/timer.js';

function nextTaskOfFileReader(callback: () => void): void {
  const reader = new FileReader();
  reader.onloadend = () => callback();
  reader.readAsText(new Blob([]));
}

/**
 * Jest's jsdom has no `MessageChannel`, so the library's tasks would wait for a test's fake timers. But jsdom reads a
 * file in a real task.
 */
export function installRealTasks(): void {
  if (typeof FileReader !== 'undefined') withoutChannel.nextTask = nextTaskOfFileReader;
}
