/** One object of a store that changes in place, through all the copies that an adapter makes of it. */
export interface Origin {
  /** The object as the app has it. In Vue, that is the reactive proxy. */
  value: object;
}

/** By copy. */
export const origins = /* @__PURE__ */ new WeakMap<object, Origin>();
