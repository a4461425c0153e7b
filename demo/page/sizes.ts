export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 999_500 ? `${Math.round(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function formatChange(before: number, after: number): string {
  const percent = Math.floor(Math.abs(1 - after / before) * 100);
  return `${percent}% ${after > before ? 'larger' : 'smaller'}`;
}
