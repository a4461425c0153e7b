// Installs the dependencies if they are missing, or older than the lockfile. It uses nothing but Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const read = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {});
const installed = read('node_modules/.package-lock.json');
const lacking = Object.entries(read('package-lock.json')).some(
  ([path, { version, optional }]) => path && !optional && installed[path]?.version !== version,
);

if (lacking) process.exit(spawnSync('npm ci --include=dev', { shell: true, stdio: 'inherit' }).status ?? 1);
