import { demand } from '../common/errors/error.js';
import type { Permission, Permissions } from './contracts.js';
import { done, lacksGesture, type Refusal, settle } from './outcome.js';
import { stateOf, statusOf } from './permission-state.js';

type Answer = 'granted' | Refusal;

/** A refusal that the browser does not remember was a dismissed prompt. */
const refusalOf = async (name: string): Promise<Answer> =>
  (await stateOf(name)) === 'prompt' ? 'cancelled' : 'denied';

async function requestDevice(name: 'camera' | 'microphone'): Promise<Answer> {
  if (!navigator.mediaDevices) return 'unsupported';
  try {
    const stream = await navigator.mediaDevices.getUserMedia({
      [name === 'camera' ? 'video' : 'audio']: true,
    });
    for (const track of stream.getTracks()) track.stop();
    return 'granted';
  } catch (error) {
    if ((error as Error).name === 'NotAllowedError') return refusalOf(name);
    if ((error as Error).name === 'NotFoundError') return 'unsupported';
    throw error;
  }
}

async function requestLocation(): Promise<Answer> {
  if (!navigator.geolocation) return 'unsupported';
  const status = await statusOf('geolocation');
  if (status?.state === 'granted') return 'granted';
  // No timeout, as Chromium would count the prompt's time against it. The permission comes before any position.
  let watch = 0;
  const isRefused = await new Promise<boolean>((resolve) => {
    watch = navigator.geolocation.watchPosition(
      () => resolve(false),
      (error) => resolve(error.code === error.PERMISSION_DENIED),
      { maximumAge: Infinity },
    );
    if (!status) return;
    status.onchange = () => {
      if (status.state !== 'prompt') resolve(status.state === 'denied');
    };
  });
  navigator.geolocation.clearWatch(watch);
  if (status) status.onchange = null;
  return isRefused ? refusalOf('geolocation') : 'granted';
}

async function requestNotifications(): Promise<Answer> {
  if (typeof Notification === 'undefined') return 'unsupported';
  const unattended = lacksGesture();
  const answer = await Notification.requestPermission();
  if (answer !== 'default') return answer;
  return unattended ? 'needs-gesture' : 'cancelled';
}

const PERMISSIONS: Record<Permission, { name: string; request(): Promise<Answer> }> = {
  camera: { name: 'camera', request: () => requestDevice('camera') },
  microphone: { name: 'microphone', request: () => requestDevice('microphone') },
  location: { name: 'geolocation', request: requestLocation },
  notifications: { name: 'notifications', request: requestNotifications },
};

function lookUp(permission: Permission): (typeof PERMISSIONS)[Permission] {
  demand(
    Object.hasOwn(PERMISSIONS, permission),
    'A permission',
    `one of ${Object.keys(PERMISSIONS).join(', ')}`,
  );
  return PERMISSIONS[permission];
}

/** Implements `PermissionsFeature`. To request a camera or a microphone, it opens the device for an instant. */
export function browserPermissions(): Permissions {
  return {
    query: (permission, report) =>
      settle(report, async () => {
        const { name } = lookUp(permission);
        const state = isSecureContext && (await stateOf(name));
        return state ? done(state) : 'unsupported';
      }),

    request: (permission, report) =>
      settle(report, async () => {
        const { request } = lookUp(permission);
        const answer = isSecureContext ? await request() : 'unsupported';
        return answer === 'granted' ? done(answer) : answer;
      }),
  };
}
