import type { Holds } from '../../common/state/inspection.js';
import type { Target } from '../common/protocol.js';
import type { Mirror } from './mirror.js';

/** What stands behind a `Model`: the one model of a name, or an instance of a family. */
export interface Remote {
  readonly mirror: Mirror;
  /** The name of its model or family. */
  readonly name: string;
  /** Starts what has to run, and keeps it so until the returned function is called. */
  hold(kind: keyof Holds): () => void;
  /** Where a call has to go now. It throws if the call cannot be made. */
  target(): Target;
  retry(): void;
}
