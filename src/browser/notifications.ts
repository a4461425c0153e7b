import type { Notifications } from './contracts.js';
import { done, settle } from './outcome.js';

/** Implements `NotificationsFeature`. On phones, it needs the page to have a service worker. */
export function browserNotifications(): Notifications {
  return {
    show: (notification, report) =>
      settle(report, async () => {
        if (!isSecureContext || typeof Notification === 'undefined') return 'unsupported';
        if (Notification.permission !== 'granted') return 'denied';
        const { title, body, icon, tag } = notification;
        try {
          new Notification(title, { body, icon, tag });
        } catch (error) {
          // Phones refuse the constructor, with a TypeError.
          if (!(error instanceof TypeError)) throw error;
          const registration = await navigator.serviceWorker?.getRegistration();
          if (!registration) return 'unsupported';
          await registration.showNotification(title, { body, icon, tag });
        }
        return done(undefined);
      }),
  };
}
