import { KRelayError } from '../../../common/errors/error.js';
import type { Report } from '../../../common/errors/reporting.js';
import type { Schedule, StatusState } from '../../../common/state/status.js';
import type { Exposed } from '../../common/protocol.js';
import type { Backing } from '../model.js';
import { Mirror } from '../state/mirror.js';
import type { RowIndex } from '../state/row-index.js';

export interface PlainModelParts {
  hostName: string;
  report: Report;
  afterwards: Schedule;
  rows: RowIndex;
  /** The state has `exposed` while the host is ready. */
  hostState(): StatusState & { exposed?: Exposed };
  startHost(): void;
}

const releaseNothing = (): void => {};

/** The one model of a name. A plain model lives as long as its worker, and needs no hold. */
export class PlainModel implements Backing {
  readonly name: string;
  readonly label: string;
  readonly mirror: Mirror;
  readonly #parts: PlainModelParts;

  constructor(name: string, parts: PlainModelParts) {
    this.name = name;
    this.label = name;
    this.mirror = new Mirror(name, parts.report, parts.afterwards, parts.rows);
    this.#parts = parts;
  }

  get isInUse(): boolean {
    return this.mirror.listeners.size > 0 || this.mirror.isWatched;
  }

  forget(): void {
    this.mirror.endPatches();
    this.mirror.forget();
  }

  hold(): () => void {
    return releaseNothing;
  }

  noteRemoval(): () => void {
    return releaseNothing;
  }

  ready(): Promise<void> {
    return this.mirror.ready();
  }

  target(): string {
    return this.name;
  }

  retry(): void {
    this.#parts.startHost();
  }

  followHost(): void {
    const { name, mirror } = this;
    const { status, error, exposed } = this.#parts.hostState();
    if (!exposed) return mirror.enter(status, error);
    if (!exposed.models.includes(name)) return this.#failAsMissing(exposed);
    mirror.warnOfStore(new Map(exposed.advice).get(name));
    // A model whose latest state could not be sent stays failed.
    if (!mirror.status.is('failed')) mirror.enter('ready');
  }

  noteState(): void {
    const { status, error } = this.#parts.hostState();
    // The state before could not be sent, and this state could.
    if (this.mirror.status.is('failed') && !error) this.mirror.enter(status);
  }

  noteStateFailed(error: Error): void {
    if (!this.#parts.hostState().error) this.mirror.fail(error);
  }

  #failAsMissing({ models, families }: Exposed): void {
    const { name } = this;
    const { hostName, report, afterwards } = this.#parts;
    const problem = families.includes(name)
      ? `has ${name} as a family. Write family('${name}').`
      : `has no model ${name}, only ${models.join(', ')}. Add it to exposeModels().`;
    const error = new KRelayError('invalid-argument', `The worker "${hostName}" ${problem}`);
    this.mirror.enter('failed', error);
    afterwards(() => report(error));
  }
}
