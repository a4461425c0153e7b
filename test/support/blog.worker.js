// The manual's worker for signing in and out, on a server that has a feed for each token.
import 'krelay/model/worker';

const feeds = { 'Bearer null': ['Public'], 'Bearer of secret': ['Private'] };
self.fetch = async (path, { headers: { Authorization }, body }) => {
  if (path === '/api/tokens') return Response.json(`of ${body}`);
  if (path === '/api/articles') feeds[Authorization].push(body);
  return Response.json(feeds[Authorization] ?? []);
};
await import('../.examples/routes/blog.worker.ts');
