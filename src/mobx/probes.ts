// Within an action, MobX runs no reaction. Only a computed value can tell there whether something has changed.
import { computed, createAtom, type IComputedValue, Reaction } from 'mobx';
import type { Cancel } from '../common/timer.js';

/** A change costs a look at each probe of its group, and a look at each group. */
const GROUP_SIZE = 256;

type Probe = IComputedValue<boolean>;

/** Looks at its probes when one of them may have changed. */
class Group {
  readonly probes = new Set<Probe>();
  readonly membership = createAtom('storeOfMobx');
  /** Each probe observes it, as MobX may warn of a computed value that reads nothing. It never changes. */
  readonly constant = createAtom('storeOfMobx');
  readonly #check = computed(() => {
    this.membership.reportObserved();
    for (const probe of this.probes) probe.get();
  });
  /** It never runs, as the check has no result. It makes MobX check at the end of each action. */
  readonly #reaction = new Reaction('storeOfMobx', () => {});

  constructor() {
    this.#reaction.track(() => this.check());
  }

  check(): void {
    this.#check.get();
  }

  stop(): void {
    this.#reaction.dispose();
  }
}

/** Any number of reads, each of which notices its own first change. Finding those that have changed skips most others. */
export class Probes {
  readonly #groups = new Set<Group>();
  readonly #groupsWithRoom = new Set<Group>();

  /**
   * Runs `read` now, and `onChange` at the first check after what it has read has changed. Call it within a reaction
   * that calls `check` afterwards, or MobX forgets what was read.
   */
  add(read: () => void, onChange: () => void): Cancel {
    const group = this.#findRoom();
    let hasRead = false;
    // Its first run reads. A second run means a change, and reads nothing.
    const probe: Probe = computed(() => {
      group.constant.reportObserved();
      if (hasRead) {
        if (group.probes.has(probe)) onChange();
        return false;
      }
      hasRead = true;
      read();
      return true;
    });
    group.probes.add(probe);
    if (group.probes.size === GROUP_SIZE) this.#groupsWithRoom.delete(group);
    group.membership.reportChanged();
    probe.get();
    return () => this.#remove(probe, group);
  }

  check(): void {
    for (const group of this.#groups) group.check();
  }

  #findRoom(): Group {
    const [group = new Group()] = this.#groupsWithRoom;
    this.#groups.add(group);
    this.#groupsWithRoom.add(group);
    return group;
  }

  #remove(probe: Probe, group: Group): void {
    group.probes.delete(probe);
    this.#groupsWithRoom.add(group);
    if (group.probes.size) return group.membership.reportChanged();
    this.#groups.delete(group);
    this.#groupsWithRoom.delete(group);
    group.stop();
  }
}
