export async function load({ params, url }) {
  const title = url.searchParams.get('title');
  // So that requests overlap.
  await new Promise((resolve) => setTimeout(resolve, 200));
  return { id: params.id, seed: title ? { title } : undefined };
}
