/** The queue's rules written the obvious way: one array, scanned and sorted at every step. */
export class ReferenceModel {
  waiting = [];
  registrations = [];
  /** Features that can be handled, or could earlier in this task. */
  unbounded = new Set();
  ran = [];
  drops = new Map();
  time = 0;

  constructor(options) {
    this.options = options;
  }

  handlerOf(feature) {
    return this.registrations.findLast((registration) => registration.feature === feature);
  }

  register(registration) {
    this.registrations.push(registration);
    this.unbounded.add(registration.feature);
  }

  dispose(registration) {
    this.registrations = this.registrations.filter((other) => other !== registration);
  }

  dispatch(command) {
    const { feature, coalesce } = command;
    const handler = this.handlerOf(feature);
    if (command.signal?.aborted) return this.drops.set(command.id, 'aborted');
    if (command.sticky === false && !handler) return this.drops.set(command.id, 'unhandled');
    if (handler && !this.of(feature).length) return this.ran.push([command.id, handler.id]);
    if (coalesce) this.drop('coalesced', (other) => other.feature === feature && other.coalesce === coalesce);
    this.waiting.push({
      ...command,
      expiresAt: this.time + (command.expiryMs ?? this.options.actionExpiryMs),
    });
    this.bound(feature);
  }

  of(feature) {
    return this.waiting.filter((command) => command.feature === feature);
  }

  drop(reason, matches) {
    for (const command of this.waiting.filter(matches)) this.drops.set(command.id, reason);
    this.waiting = this.waiting.filter((command) => !matches(command));
  }

  bound(feature) {
    const evict = (commands) => {
      const [victim] = commands.toSorted((a, b) => a.priority - b.priority);
      this.drop('overflow', (command) => command === victim);
    };
    while (!this.unbounded.has(feature) && this.of(feature).length > this.options.maxQueueSize)
      evict(this.of(feature));
    while (this.waiting.length > this.options.maxBacklog) evict(this.waiting);
  }

  /** A frame with room for one command. Returns whether there was one. */
  frame() {
    const [next] = this.waiting
      .filter(({ feature }) => this.handlerOf(feature))
      .sort((a, b) => b.priority - a.priority);
    if (next) this.ran.push([next.id, this.handlerOf(next.feature).id]);
    this.waiting = this.waiting.filter((command) => command !== next);
    return !!next;
  }

  advance(ms) {
    while (this.frame());
    for (const feature of this.unbounded) {
      if (this.handlerOf(feature)) continue;
      this.unbounded.delete(feature);
      this.drop('unhandled', (command) => command.feature === feature && command.sticky === false);
      this.bound(feature);
    }
    this.time += ms;
    this.drop('expired', (command) => command.expiresAt <= this.time);
  }
}
