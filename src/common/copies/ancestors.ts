// Walks from the nodes of a store towards its root. No walk has recursion, so neither depth nor cycles need special care.
import type { CopyNode } from './copy-node.js';

/** These nodes and all that contain them. Each has a list of its children that are among them. */
export function withAncestors(nodes: Iterable<CopyNode>): Map<CopyNode, CopyNode[]> {
  const found = new Map<CopyNode, CopyNode[]>();
  for (const node of nodes) found.set(node, []);
  // The map grows during the loop.
  for (const node of found.keys()) {
    for (const parent of node.parents) {
      const children = found.get(parent);
      if (children) children.push(node);
      else found.set(parent, [node]);
    }
  }
  return found;
}

/**
 * If no node of `inState` contains `start`, returns `start` and all that contain it. Otherwise it returns nothing, and
 * adds the nodes between the two to `inState`. It goes depth first, as the first parent most often leads there.
 */
export function findDetached(start: CopyNode, inState: Set<CopyNode>): Set<CopyNode> | undefined {
  if (inState.has(start)) return undefined;
  const seen = new Set([start]);
  const trail = [{ node: start, parents: start.parents }];
  while (trail.length) {
    const parent = trail.at(-1)!.parents.next().value as CopyNode | undefined;
    if (!parent) {
      trail.pop();
    } else if (inState.has(parent)) {
      for (const { node } of trail) inState.add(node);
      return undefined;
    } else if (!seen.has(parent)) {
      seen.add(parent);
      trail.push({ node: parent, parents: parent.parents });
    }
  }
  return seen;
}
