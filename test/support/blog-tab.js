// A page that follows the manual's recipe for signing in and out. It notes each worker that starts, and all that shows.
export async function openBlog() {
  const tab = { starts: 0, seen: [], errors: [] };
  addEventListener('error', ({ message }) => tab.errors.push(message));
  window.Worker = class extends Worker {
    constructor(_, options) {
      super('/test/support/blog.worker.js', options);
      tab.starts++;
    }
  };
  const { account } = await import('../.examples/routes/account.ts');
  const recipe = await import('../.examples/routes/blog.ts');
  const feedOf = recipe.blog.family('feed', { titles: [] });
  const feed = feedOf();
  feed.subscribe(() => tab.seen.push(feed.getState().titles.join()));
  Object.assign(window, recipe, { account, feedOf, tab });
  await feed.ready();
}
