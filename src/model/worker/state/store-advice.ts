const lineOf = (getState: string, subscribe: string): string =>
  `{ getState: () => ${getState}, subscribe: (listener) => ${subscribe} }`;
const vueLineOf = (state: string): string => `storeOfVue(() => ${state}), from 'krelay/vue'`;

/** The line that adapts a store which is not recognised. */
export function adviceFor(store: Record<string, unknown>): string {
  /** A property by which a library's store is known, and what adapts that store. */
  const adapters: [mark: string, adapter: string][] = [
    ['$subscribe', vueLineOf('source.$state')],
    ['__v_isRef', vueLineOf('source.value')],
    ['__v_raw', vueLineOf('source')],
    ['sub', lineOf('source.get(stateAtom)', 'source.sub(stateAtom, listener)')],
    ['getSnapshot', lineOf('source.getSnapshot().context', 'source.subscribe(listener)')],
    ['listen', lineOf('source.get()', 'source.listen(listener)')],
    ['subscribe', lineOf('source.value', 'source.subscribe(listener)')],
  ];
  const forValtio = lineOf('snapshot(source)', 'subscribe(source, listener, true)');
  const unmarked = `${forValtio} for valtio, or for MobX storeOfMobx(source), from 'krelay/mobx'`;
  return `store = ${adapters.find(([mark]) => store[mark])?.[1] ?? unmarked}`;
}
