import type { Port } from '../../common/wire/port.js';

/** Who on this page uses one port. Its worker may send commands to several relays. */
export interface PortUsers {
  /** The name of the model host that has started its worker, if any. */
  host?: string;
  readonly relays: Set<object>;
}

const byPort = /* @__PURE__ */ new WeakMap<Port, PortUsers>();

export function usersOf(port: Port): PortUsers {
  if (!byPort.has(port)) byPort.set(port, { relays: new Set() });
  return byPort.get(port)!;
}
