export function toast(message: string) {
  document.body.append(Object.assign(document.createElement('p'), { role: 'status', textContent: message }));
}
