import type { DropReason } from '../src/common/dispatcher.js';
import { Lanes } from '../src/common/lanes.js';
import type { Loss } from '../src/common/protocol.js';
import type { Command } from './command.js';

const keyOf = ({ feature, terms }: Command): string => `${feature}\0${terms!.coalescingKey}`;

/**
 * The commands that a page has not acknowledged.
 *
 * One that was posted may have run by now, so the worker alone cannot drop it. It becomes a doubt: its arguments
 * go, and it counts as lost only if the page turns out not to have it.
 */
export class Backlog {
  size = 0;
  readonly kept = new Lanes<Command>();
  readonly doubts = new Lanes<Command>();
  readonly #coalescing = new Map<string, Command>();
  readonly #losses = new Map<string, Loss>();
  readonly #onLoss: (command: Command, reason: DropReason) => void;

  constructor(onLoss: (command: Command, reason: DropReason) => void) {
    this.#onLoss = onLoss;
  }

  get isEmpty(): boolean {
    return !this.size && !this.doubts.first;
  }

  /** The kept commands, in the order of their dispatch. */
  inOrder(): Command[] {
    return this.kept.all().sort((a, b) => a.serial - b.serial);
  }

  add(command: Command): void {
    this.kept.add(command);
    this.size++;
    if (!command.terms?.coalescingKey) return;
    const key = keyOf(command);
    const replaced = this.#coalescing.get(key);
    this.#coalescing.set(key, command);
    if (replaced) this.drop(replaced, 'coalesced');
  }

  /** Takes a command out, whole. */
  remove(command: Command): void {
    this.kept.remove(command);
    this.size--;
    if (command.terms?.coalescingKey && this.#coalescing.get(keyOf(command)) === command) {
      this.#coalescing.delete(keyOf(command));
    }
  }

  drop(command: Command, reason: DropReason): void {
    if (!command.args) return;
    this.#forget(command);
    if (!command.postedTo) return this.#lose(command, reason);
    command.doubt = reason;
    this.doubts.add(command);
  }

  /** The page has every command up to this serial number. */
  acknowledge(received: number): void {
    for (const head of [...this.kept.heads(), ...this.doubts.heads()]) {
      for (let command: Command | undefined = head; command?.postedTo && command.serial <= received;) {
        const next: Command | undefined = command.next;
        if (command.doubt) this.#resolve(command);
        else this.#forget(command);
        command = next;
      }
    }
  }

  /** The page has none of these doubts past `received`, and they will not be posted again. */
  judge(doubts: Command[], received: number): void {
    for (const command of doubts) {
      const reason = command.doubt;
      if (!reason) continue;
      this.#resolve(command);
      if (command.serial > received) this.#lose(command, reason);
    }
  }

  countLoss(loss: Loss): void {
    const key = `${loss[0]}\0${loss[1]}\0${loss[2]}${loss[3]}`;
    const total = this.#losses.get(key);
    if (total) total[4] += loss[4];
    else this.#losses.set(key, loss);
  }

  takeLosses(): Loss[] {
    if (!this.#losses.size) return [];
    const losses = [...this.#losses.values()];
    this.#losses.clear();
    return losses;
  }

  #forget(command: Command): void {
    this.remove(command);
    command.args = undefined;
    if (command.terms) command.terms.slots = command.terms.transfers = undefined;
  }

  #resolve(doubt: Command): void {
    this.doubts.remove(doubt);
    doubt.doubt = undefined;
  }

  #lose(command: Command, reason: DropReason): void {
    this.countLoss([command.feature, command.method, command.priority, reason, 1]);
    this.#onLoss(command, reason);
  }
}
