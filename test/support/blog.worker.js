// The manual's worker for signing in and out, on a server whose answer depends on the token.
import 'krelay/model/worker';

self.fetch = async (path, { headers, body }) => {
  const token = headers.Authorization.replace('Bearer ', '');
  if (path === '/api/tokens') return Response.json({ user: body, token: `of ${body}` });
  if (token === 'expired') return new Response(null, { status: 401 });
  const renewal = token === 'old' ? { 'X-Renewed-Token': 'renewed' } : {};
  return Response.json([token === 'null' ? 'Public' : `Feed ${token}`], { headers: renewal });
};
await import('../.examples/routes/blog.worker.ts');
