import type { Readable } from 'krelay/model';

export function find<Found extends Element = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): Found {
  return within.querySelector<Found>(selector)!;
}

/** A copy of the `<template>` with that id. */
export function stamp(id: string): HTMLElement {
  return document.importNode(
    find<HTMLTemplateElement>(`#${id}`).content.firstElementChild!,
    true,
  ) as HTMLElement;
}

/** Sets the text of the parts with these `data-text` names. File names reach the page in no other way. */
export function fill(root: ParentNode, texts: Record<string, string>): void {
  for (const [name, text] of Object.entries(texts)) find(`[data-text="${name}"]`, root).textContent = text;
}

/** Handles clicks on the buttons with these `data-action` names. */
export function onClick(root: ParentNode, actions: Record<string, () => unknown>): void {
  for (const [name, action] of Object.entries(actions))
    find(`[data-action="${name}"]`, root).onclick = () => void action();
}

/** Hides or shows an element. If it had the focus, that goes to `successor` and is not lost. */
export function hide(element: HTMLElement, hidden: boolean, successor: HTMLElement): void {
  if (hidden && element.matches(':focus-within')) successor.focus();
  element.hidden = hidden;
}

/** Runs `render` now, and whenever the selected part of the state changes. */
export function follow<State>(
  source: Readable<State>,
  select: (state: State) => unknown,
  render: () => void,
): void {
  let shown = select(source.getState());
  source.subscribe(() => {
    const latest = select(source.getState());
    if (latest === shown) return;
    shown = latest;
    render();
  });
  render();
}
