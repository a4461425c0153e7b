import { noteOf } from '../../counter';

export const ssr = false;

export async function load({ params }) {
  await noteOf(Number(params.id)).ready();
  // As a slow sibling or a lazy chunk would.
  await new Promise((resolve) => setTimeout(resolve, 300));
}
