import { Issue } from './issue';

export default async function Page({ params, searchParams }) {
  const [{ id }, { title }] = await Promise.all([params, searchParams]);
  // The title renders later than its seed is given, so other requests come in between.
  const delay = new Promise((resolve) => setTimeout(resolve, 200));
  return <Issue id={id} seed={title && { title }} delay={delay} />;
}
