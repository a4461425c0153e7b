postMessage('A classic worker');
