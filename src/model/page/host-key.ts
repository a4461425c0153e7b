/** The key under which a `ModelHost` gives its `Host` to `serveModels`. */
export const HOST: unique symbol = /* @__PURE__ */ Symbol();
