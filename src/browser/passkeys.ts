import type { PasskeyResponse, Passkeys } from './contracts.js';
import { type Done, done, type Refusal, settle } from './outcome.js';

function explain({ name, message }: Error): Refusal | undefined {
  if (name === 'NotSupportedError' || name === 'ConstraintError') return 'unsupported';
  if (name === 'AbortError') return 'cancelled';
  if (name !== 'NotAllowedError') return undefined;
  // For privacy, a refusal, a timeout and a missing passkey are one error. Only its wording marks the other causes.
  if (/policy|ancestors/i.test(message)) return 'denied';
  return /activation|gesture|focus/i.test(message) ? 'needs-gesture' : 'cancelled';
}

function prompt(ceremony: () => Promise<Credential | null>, report: Done<PasskeyResponse>): Promise<void> {
  return settle(
    report,
    async () => {
      if (!globalThis.PublicKeyCredential?.parseCreationOptionsFromJSON) return 'unsupported';
      const credential = (await ceremony()) as PublicKeyCredential | null;
      return credential ? done(credential.toJSON() as unknown as PasskeyResponse) : 'cancelled';
    },
    explain,
  );
}

/** Implements `PasskeysFeature` with WebAuthn, in browsers that read its JSON forms. */
export function browserPasskeys(): Passkeys {
  return {
    create: (options, report) =>
      prompt(
        () =>
          navigator.credentials.create({
            publicKey: PublicKeyCredential.parseCreationOptionsFromJSON(options as never),
          }),
        report,
      ),
    get: (options, report) =>
      prompt(
        () =>
          navigator.credentials.get({
            publicKey: PublicKeyCredential.parseRequestOptionsFromJSON(options as never),
          }),
        report,
      ),
  };
}
