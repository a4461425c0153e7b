import { build, preview } from 'vite';

/** Builds the demo and serves it on a free port, for all the tests. */
export default async function serveDemo() {
  await build({ logLevel: 'error' });
  const server = await preview({ preview: { port: 0 } });
  process.env.PLAYWRIGHT_TEST_BASE_URL = server.resolvedUrls.local[0];
  return () => server.close();
}
