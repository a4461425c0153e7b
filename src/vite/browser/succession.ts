// Runs in a SharedWorker, in development only. A browser keeps such a worker for as long as its tabs are open, so each
// version closes itself when it hears of a newer one.

const version = Number(new URLSearchParams(location.search).get('t'));
const channel = new BroadcastChannel(`krelay-versions ${location.pathname} ${self.name}`);

channel.onmessage = ({ data: other }: MessageEvent<number>) => {
  if (other > version) self.close();
  // That one was slower to start.
  if (other < version) channel.postMessage(version);
};
channel.postMessage(version);

export {};
