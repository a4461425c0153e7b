import { readFileSync } from 'node:fs';
import { chromium, expect, test } from '@playwright/test';
import { chromiumOptions } from '../../scripts/browsers.js';
import { startDisplay } from '../support/display.js';
import { serveSources } from '../support/serve.js';

let server, origin, session;
test.beforeAll(async () => {
  server = await serveSources();
  // WebAuthn does not take an IP address.
  origin = server.url.replace('127.0.0.1', 'localhost').slice(0, -1);
});
test.afterAll(() => server.close());

// Playwright's own `evaluate` counts as a gesture, and some tests need there to be none.
async function evaluate(expression) {
  const { result, exceptionDetails } = await session.send('Runtime.evaluate', {
    expression,
    awaitPromise: true,
    returnByValue: true,
  });
  expect(exceptionDetails).toBeUndefined();
  return result.value;
}
const ask = (...args) => evaluate(`ask(...${JSON.stringify(args)})`);
const done = (value) => ({ status: 'done', value });

async function load(page, from = origin) {
  await page.goto(`${from}/test/support/blank.html`);
  session = await page.context().newCDPSession(page);
  await evaluate("import('/test/support/browser-features.js').then(() => {})");
}

test.beforeEach(({ page }) => load(page));

async function setPermission(name, setting) {
  const { targetInfo } = await session.send('Target.getTargetInfo');
  await session.send('Browser.setPermission', {
    permission: { name },
    setting,
    origin,
    browserContextId: targetInfo.browserContextId,
  });
}

test('picking needs a gesture, and gives the chosen files to the worker', async ({ page }) => {
  expect(await ask('Files', 'pick', {})).toEqual({ status: 'needs-gesture' });
  await evaluate(
    "for (const type of ['input', 'change', 'cancel']) addEventListener(type, () => seen.errors.push(type))",
  );
  const opened = page.waitForEvent('filechooser');
  await page.mouse.click(1, 1);
  const outcome = ask('Files', 'pick', { accept: 'image/*', multiple: true, capture: 'user' });
  const chooser = await opened;
  const attributes = await chooser
    .element()
    .evaluate((input) => [input.accept, input.multiple, input.getAttribute('capture')]);
  expect(attributes).toEqual(['image/*', true, 'user']);
  await chooser.setFiles(
    ['a.png', 'b.png'].map((name) => ({ name, mimeType: 'image/png', buffer: Buffer.from(name) })),
  );
  expect(await outcome).toEqual(done(['a.png', 'b.png']));
  await expect(page.locator('input')).toHaveCount(0);
  expect(await evaluate('seen.errors')).toEqual([]);
});

test('a dismissed chooser is cancelled', async ({ page }) => {
  await session.send('Page.enable');
  await session.send('Page.setInterceptFileChooserDialog', { enabled: true, cancel: true });
  await page.mouse.click(1, 1);
  await evaluate("addEventListener('cancel', () => seen.errors.push('cancel'), true)");
  expect(await ask('Files', 'pick', {})).toEqual({ status: 'cancelled' });
  expect(await evaluate('seen.errors')).toEqual([]);
});

test('saving starts a download, and bad data is a failure', async ({ page }) => {
  const started = page.waitForEvent('download');
  expect(await ask('Files', 'save', { name: 'note.txt', data: 'héllo' })).toEqual(done());
  const download = await started;
  expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
    'note.txt',
    'héllo',
  ]);
  expect(await ask('Files', 'save', { name: 'x', data: 1 })).toMatchObject({
    status: 'failed',
    error: { name: 'KRelayError' },
  });
});

test('the clipboard tells a missing gesture from a refusal', async ({ page }) => {
  expect(await ask('Clipboard', 'writeText', 'copied')).toEqual({ status: 'needs-gesture' });
  await page.mouse.click(1, 1);
  expect(await ask('Clipboard', 'writeText', 'copied')).toEqual(done());
  await setPermission('clipboard-read', 'granted');
  expect(await ask('Clipboard', 'readText')).toEqual(done('copied'));
  await setPermission('clipboard-read', 'denied');
  expect(await ask('Clipboard', 'readText')).toEqual({ status: 'denied' });
});

for (const [permission, name] of Object.entries({
  camera: 'camera',
  microphone: 'microphone',
  location: 'geolocation',
  notifications: 'notifications',
})) {
  test(`the ${permission} permission is queried and really requested`, async ({ context }) => {
    await context.setGeolocation({ latitude: 0, longitude: 0 });
    expect(await ask('Permissions', 'query', permission)).toEqual(done('prompt'));
    await setPermission(name, 'granted');
    expect(await ask('Permissions', 'request', permission)).toEqual(done('granted'));
    await setPermission(name, 'denied');
    expect(await ask('Permissions', 'query', permission)).toEqual(done('denied'));
    expect(await ask('Permissions', 'request', permission)).toEqual({ status: 'denied' });
  });
}

test('a requested camera is switched off again, and an unknown permission is a failure', async () => {
  await setPermission('camera', 'granted');
  await evaluate(`{
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (wanted) => (window.stream = await open(wanted));
  }`);
  await ask('Permissions', 'request', 'camera');
  expect(await evaluate('stream.active')).toBe(false);
  expect((await ask('Permissions', 'query', 'toString')).error.message).toContain('one of camera');
});

test('a notification needs its permission', async () => {
  expect(await ask('Notifications', 'show', { title: 'Hi' })).toEqual({ status: 'denied' });
  await setPermission('notifications', 'granted');
  await expect.poll(() => evaluate('Notification.permission')).toBe('granted');
  expect(await ask('Notifications', 'show', { title: 'Hi', body: 'there' })).toEqual(done());
});

test('vibration needs a gesture', async ({ page }) => {
  expect(await ask('Haptics', 'vibrate', 10)).toEqual({ status: 'needs-gesture' });
  await page.mouse.click(1, 1);
  expect(await ask('Haptics', 'vibrate', [10, 5, 10])).toEqual(done());
});

test('a passkey is created and used, and each failure has its outcome', async () => {
  await session.send('WebAuthn.enable');
  const { authenticatorId } = await session.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  const creation = {
    challenge: 'AQID',
    rp: { name: 'Test' },
    user: { id: 'AQ', name: 'user', displayName: 'User' },
    pubKeyCredParams: [{ type: 'public-key', alg: -7 }],
  };
  const { value: created } = await ask('Passkeys', 'create', creation);
  const known = [{ type: 'public-key', id: created.id }];
  const request = { challenge: 'BAUG', allowCredentials: known, userVerification: 'required' };
  const { value: used } = await ask('Passkeys', 'get', request);
  expect([used.id, JSON.parse(Buffer.from(used.response.clientDataJSON, 'base64url')).challenge]).toEqual([
    created.id,
    'BAUG',
  ]);
  expect(await ask('Passkeys', 'create', { ...creation, excludeCredentials: known })).toMatchObject({
    error: { name: 'InvalidStateError' },
  });
  await session.send('WebAuthn.setUserVerified', { authenticatorId, isUserVerified: false });
  expect(await ask('Passkeys', 'get', request)).toEqual({ status: 'cancelled' });
});

test('where the browser lacks an API, the outcome is unsupported', async () => {
  await evaluate(`
    for (const name of ['clipboard', 'vibrate', 'mediaDevices', 'geolocation', 'permissions']) delete Navigator.prototype[name];
    delete window.Notification, delete window.PublicKeyCredential, delete HTMLInputElement.prototype.showPicker;`);
  const calls = [
    ['Files', 'pick', {}],
    ['Clipboard', 'readText'],
    ['Haptics', 'vibrate', 1],
    ['Notifications', 'show', {}],
    ['Passkeys', 'get', {}],
    ['Permissions', 'query', 'camera'],
    ...['camera', 'location', 'notifications'].map((name) => ['Permissions', 'request', name]),
  ];
  for (const call of calls) expect(await ask(...call)).toEqual({ status: 'unsupported' });
});

test('navigation pushes, replaces and goes back, and refuses to leave the origin', async () => {
  const refused = ['javascript:boom()', '//localhost:1/', `blob:${origin}/id`, { screen: 'home' }];
  const steps = [
    ['push', '/a'],
    ['push', '/b'],
    ['replace', '/c'],
    ...refused.map((route) => ['push', route]),
    ['back'],
  ];
  for (const step of steps) await evaluate(`navigate(...${JSON.stringify(step)})`);
  await expect.poll(() => evaluate('seen.navigations')).toEqual(['/a', '/b', '/c', '/a']);
  expect(await evaluate('seen.errors')).toEqual([
    ...Array(3).fill(expect.stringContaining('on this origin')),
    expect.stringContaining('toUrl'),
  ]);
});

test('a route is resolved against <base>, as pushState does', async () => {
  await evaluate("document.head.append(Object.assign(document.createElement('base'), { href: '/app/' }))");
  await evaluate("navigate('push', 'settings')");
  expect(await evaluate('seen.navigations')).toEqual(['/app/settings']);
});

test('outside a secure context, what needs one is unsupported', async ({ page }) => {
  await load(page, origin.replace('localhost', 'insecure.test'));
  const calls = [
    ['Notifications', 'show', { title: 'Hi' }],
    ['Clipboard', 'readText'],
    ['Passkeys', 'get', {}],
    ...['camera', 'location', 'notifications'].flatMap((name) =>
      ['query', 'request'].map((method) => ['Permissions', method, name]),
    ),
  ];
  for (const call of calls) expect(await ask(...call)).toEqual({ status: 'unsupported' });
});

test('a passkey that the Permissions Policy forbids is denied', async ({ page }) => {
  await page.evaluate(() => {
    const allow = "publickey-credentials-get 'none'; publickey-credentials-create 'none'";
    const frame = Object.assign(document.createElement('iframe'), { src: location.href, allow });
    return new Promise((resolve) => (document.body.appendChild(frame).onload = () => resolve()));
  });
  const [, frame] = page.frames();
  await frame.evaluate("import('/test/support/browser-features.js').then(() => {})");
  expect(await frame.evaluate("ask('Passkeys', 'get', { challenge: 'AQID' })")).toEqual({ status: 'denied' });
});

// Headless Chromium answers prompts by itself.
test('a request for the location waits for the answer to its prompt', async () => {
  const display = await startDisplay();
  const browser = await chromium.launch({ ...chromiumOptions(), headless: false, env: display.env });
  try {
    const page = await browser.newPage({ geolocation: { latitude: 0, longitude: 0 } });
    await load(page);
    await evaluate(
      "void ask('Permissions', 'request', 'location').then((outcome) => (window.outcome = outcome))",
    );
    // A request with a timeout, made after ours, has ended while the prompt is still open.
    await evaluate(
      'new Promise((resolve) => navigator.geolocation.getCurrentPosition(resolve, () => resolve(), { timeout: 500 }))',
    );
    expect([await ask('Permissions', 'query', 'location'), await evaluate('window.outcome')]).toEqual([
      done('prompt'),
      undefined,
    ]);
    await setPermission('geolocation', 'granted');
    await expect.poll(() => evaluate('window.outcome')).toEqual(done('granted'));
  } finally {
    await browser.close();
    display.stop();
  }
});
