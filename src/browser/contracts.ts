import { defineFeature, type Feature } from '../common/contract/feature.js';
import type { Done } from './outcome.js';

export interface Navigation<Route> {
  push(route: Route): void;
  replace(route: Route): void;
  back(): void;
}

/**
 * The feature for moving between screens. `Route` is a path, or the app's own union.
 *
 * @example
 * export const Nav = defineNavigation<{ screen: 'home' } | { screen: 'photo'; id: number }>();
 */
export function defineNavigation<Route = string>(name = 'krelay.navigation'): Feature<Navigation<Route>> {
  return defineFeature(name) as Feature<Navigation<Route>>;
}

export interface Files {
  /** Opens the file chooser. The options are those of `<input type="file">`. */
  pick(
    options: { accept?: string; multiple?: boolean; capture?: 'user' | 'environment' },
    done: Done<File[]>,
  ): void;
  /** Starts a download. It is done once the browser has it: browsers do not tell what the user did next. */
  save(file: { name: string; data: Blob | string }, done: Done): void;
}

export interface Clipboard {
  writeText(text: string, done: Done): void;
  readText(done: Done<string>): void;
}

export type Permission = 'camera' | 'microphone' | 'location' | 'notifications';

export interface Permissions {
  /** Reads the state, with no prompt. */
  query(permission: Permission, done: Done<'granted' | 'denied' | 'prompt'>): void;
  /** Prompts, if the user has not decided yet. A dismissed prompt is `'cancelled'`. */
  request(permission: Permission, done: Done<'granted'>): void;
}

export interface Notifications {
  /** It is `'denied'` unless the permission has been granted. */
  show(notification: { title: string; body?: string; icon?: string; tag?: string }, done: Done): void;
}

export interface Haptics {
  /** Milliseconds of vibration, or of vibration and rest in turn. */
  vibrate(pattern: number | number[], done: Done): void;
}

/** A credential in WebAuthn's JSON form, ready to post to a server. */
export interface PasskeyResponse {
  id: string;
  rawId: string;
  type: string;
  authenticatorAttachment?: string;
  response: Record<string, unknown>;
  clientExtensionResults: object;
}

export interface Passkeys {
  /** Takes WebAuthn's `PublicKeyCredentialCreationOptionsJSON`, as a server sends it. */
  create(options: object, done: Done<PasskeyResponse>): void;
  /** Takes WebAuthn's `PublicKeyCredentialRequestOptionsJSON`, as a server sends it. */
  get(options: object, done: Done<PasskeyResponse>): void;
}

/** Picking and saving files. `browserFiles()` implements it. */
export const FilesFeature = /* @__PURE__ */ defineFeature<Files>('krelay.files');
/** Text on the clipboard. `browserClipboard()` implements it. */
export const ClipboardFeature = /* @__PURE__ */ defineFeature<Clipboard>('krelay.clipboard');
/** Camera, microphone, location and notifications. `browserPermissions()` implements it. */
export const PermissionsFeature = /* @__PURE__ */ defineFeature<Permissions>('krelay.permissions');
/** System notifications. `browserNotifications()` implements it. */
export const NotificationsFeature = /* @__PURE__ */ defineFeature<Notifications>('krelay.notifications');
/** Vibration. `browserHaptics()` implements it. */
export const HapticsFeature = /* @__PURE__ */ defineFeature<Haptics>('krelay.haptics');
/** The web's biometric prompt. `browserPasskeys()` implements it. */
export const PasskeysFeature = /* @__PURE__ */ defineFeature<Passkeys>('krelay.passkeys');
