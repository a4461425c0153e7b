/** If an endpoint has a method under this key, the host that has started it calls that method with itself. */
export const STARTED_BY: unique symbol = /* @__PURE__ */ Symbol.for('krelay.startedBy');
