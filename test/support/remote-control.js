// Runs a function, sent as text, on another thread. So a test can keep both of its halves side by side.

/** Makes `port` answer `remoteControl`. Each function gets `context` with that port, then its own arguments. */
export function obey(port, context) {
  port.addEventListener('message', async ({ data }) => {
    if (!data?.evaluate) return;
    try {
      port.postMessage({
        evaluated: data.ticket,
        value: await (0, eval)(`(${data.evaluate})`)({ ...context, port }, ...data.args),
      });
    } catch ({ name, code, message }) {
      port.postMessage({ evaluated: data.ticket, error: { name, code, message } });
    }
  });
  port.start?.();
}

let lastTicket = 0;

export function remoteControl(port) {
  port.start?.();
  return (action, ...args) =>
    new Promise((resolve, reject) => {
      const ticket = ++lastTicket;
      port.addEventListener('message', function onMessage({ data }) {
        if (data?.evaluated !== ticket) return;
        port.removeEventListener('message', onMessage);
        if (data.error) reject(Object.assign(new Error(), data.error));
        else resolve(data.value);
      });
      port.postMessage(
        { evaluate: String(action), ticket, args },
        args.filter((arg) => arg instanceof MessagePort || arg instanceof ReadableStream),
      );
    });
}
