// @vitest-environment jsdom
// What the hooks do if a framework no longer shows a private field.
import { expect, test, vi } from 'vitest';
import { boundValue } from '../../src/svelte/bound-value.ts';
import { findReplacer } from '../../src/vue/internals.ts';

vi.mock('../../src/svelte/internals.ts', () => ({
  findRunningEffect: () => undefined,
  isHydrating: () => false,
}));

/** Each makes a component as Vue has it: one that is shown, or one that has been replaced. */
const TREES = {
  KeepAlive(isShown) {
    const child = { vnode: { shapeFlag: 260 } };
    const subTree = { ssContent: null, component: isShown ? child : {} };
    return Object.assign(child, { parent: { type: { __isKeepAlive: true }, subTree } });
  },
  'KeepAlive around Suspense'(isShown) {
    const child = { vnode: { shapeFlag: 260 } };
    const subTree = { ssContent: { component: isShown ? child : {} }, component: null };
    return Object.assign(child, { parent: { type: { __isKeepAlive: true }, subTree } });
  },
  "Suspense's fallback"(isShown) {
    const child = { parent: {} };
    const suspense = { pendingBranch: {}, isInFallback: isShown, activeBranch: { component: child } };
    return Object.assign(child, { suspense });
  },
};

function fieldsOf(root) {
  const objects = new Set([root]);
  // The set grows during the loop.
  for (const object of objects) {
    for (const value of Object.values(object)) if (value && typeof value === 'object') objects.add(value);
  }
  return [...objects].flatMap((object) => Object.keys(object).map((name) => [object, name]));
}

test.each(Object.keys(TREES))(
  'Vue: whichever field is missing, a shown child of %s does not keep an old model',
  (name) => {
    const replaced = TREES[name](false);
    expect(findReplacer(replaced)).toBe(replaced.parent);
    for (const index of fieldsOf(TREES[name](true)).keys()) {
      const shown = TREES[name](true);
      const [object, field] = fieldsOf(shown)[index];
      delete object[field];
      expect(findReplacer(shown), field).toBeUndefined();
    }
  },
);

test('Svelte: if it does not tell which effect is running, a stand-in is written only by the user', () => {
  const written = [];
  const bound = boundValue({
    get: () => '',
    set: (value) => written.push(value),
    showsStandIn: () => true,
    fillIfEmpty: async (value) => written.push(`${value}, if empty`),
  });
  bound.current ||= 'first option';
  const input = document.createElement('input');
  input.oninput = () => (bound.current = 'typed');
  input.dispatchEvent(new Event('input'));
  expect(written).toEqual(['first option, if empty', 'typed']);
});
