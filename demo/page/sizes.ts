import type { Photo } from '../model/state.js';

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 999_500 ? `${Math.round(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function formatChange(before: number, after: number): string {
  const percent = Math.floor(Math.abs(1 - after / before) * 100);
  return `${percent || 'Under 1'}% ${after > before ? 'larger' : 'smaller'}`;
}

export function formatResult({ file, output, kept }: Photo): string {
  if (kept === 'animated') return 'Original kept: shrinking would stop its animation';
  if (kept === 'smaller') return 'Original kept: it is smaller than the result';
  return formatChange(file.size, output.size);
}
