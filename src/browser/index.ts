export { browserClipboard } from './clipboard.js';
export {
  ClipboardFeature,
  defineNavigation,
  FilesFeature,
  HapticsFeature,
  NotificationsFeature,
  PasskeysFeature,
  PermissionsFeature,
} from './contracts.js';
export { browserFiles } from './files.js';
export { browserHaptics } from './haptics.js';
export { historyNavigation } from './navigation.js';
export { browserNotifications } from './notifications.js';
export type { Outcome } from './outcome.js';
export { browserPasskeys } from './passkeys.js';
export { browserPermissions } from './permissions.js';
