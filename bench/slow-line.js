// A web server behind a slow line, which all its requests share.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { gzipSync } from 'node:zlib';

const BYTES_PER_MS = 1_600_000 / 8 / 1000;
const ROUND_TRIP_MS = 150;
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

/** Serves a built app, with `page` for each address that is no file. `sent` lists the files, each with its size. */
export async function serveSlowly(folder, page) {
  const sent = [];
  let freeAt = 0;
  const server = createServer(({ url }, response) => {
    const file = join(folder, extname(url) && existsSync(join(folder, url)) ? url : page);
    const body = gzipSync(readFileSync(file));
    freeAt = Math.max(freeAt, performance.now() + ROUND_TRIP_MS) + body.length / BYTES_PER_MS;
    sent.push({ file, bytes: body.length });
    response.setHeader('Content-Type', TYPES[extname(file)]);
    response.setHeader('Content-Encoding', 'gzip');
    response.setHeader('Cache-Control', 'max-age=31536000, immutable');
    setTimeout(() => response.end(body), freeAt - performance.now());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, sent, close: () => server.close() };
}
