import axe from 'axe-core';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { DemoData } from '#app/platform/database/demo-data.js';
import { TestApp } from '../support/app.js';
import { freePort } from '../support/free-port.js';

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error('Install Chromium, or set CHROMIUM to its path.');
  return found;
}

/**
 * A server with demo data, and `open`, which gives a page in a browser profile of its own.
 * `settings` is given the server's origin. A page may call no other, except those in `mayVisit`.
 */
export function useSite(settings: (origin: string) => object = () => ({}), options = {}, host = '127.0.0.1') {
  const app = new TestApp();
  let browser;
  beforeAll(async () => {
    // Mailed links must name the port, so it is chosen before the server starts.
    const port = await freePort();
    const PUBLIC_URL = `http://${host}:${port}`;
    await app.start({ PORT: String(port), PUBLIC_URL, ...settings(PUBLIC_URL) }, options);
    await app.nest.get(DemoData).seed();
    browser = await chromium.launch({
      executablePath: findChromium(),
      args: ['--disable-background-networking', '--disable-quic'],
    });
  });
  afterAll(async () => {
    await browser?.close();
    await app.stop();
  });

  async function open(path, { user = undefined, mayVisit = [], ...options } = {}) {
    const origin = app.guest.url.replace('127.0.0.1', host);
    const localStorage = user ? [{ name: 'airside-user', value: String(user.id) }] : [];
    const cookie = { name: 'airside-session', domain: new URL(origin).hostname, path: '/', httpOnly: true };
    const cookies = user ? [{ ...cookie, value: user.credentials.accessToken }] : [];
    const storageState = { cookies, origins: [{ origin, localStorage }] };
    const context = await browser.newContext({
      baseURL: origin,
      locale: 'en-US',
      timezoneId: 'America/Los_Angeles',
      storageState,
      ...options,
    });
    const page = await context.newPage();
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on(
      'console',
      (message) => message.text().includes('Content Security Policy') && problems.push(message.text()),
    );
    page.on(
      'request',
      (request) =>
        /^(data|blob):/.test(request.url()) ||
        [origin, ...mayVisit].some((allowed) => request.url().startsWith(allowed)) ||
        problems.push(request.url()),
    );
    page.on(
      'dialog',
      (dialog) => (dialog.type() === 'confirm' || problems.push(dialog.message()), dialog.accept()),
    );
    onTestFinished(async () => {
      await context.close();
      expect(problems, 'script errors, blocked content, or requests to other hosts').toEqual([]);
    });
    await page.goto(path);
    return page;
  }
  return { app, open };
}

/** Fills fields by their labels, and presses a button. */
export async function submit(scope, button, fields = {}) {
  for (const [label, value] of Object.entries(fields))
    await scope.getByLabel(label, { exact: true }).fill(value);
  await scope.getByRole('button', { name: button, exact: true }).click();
}

export const section = (page, name) => page.getByRole('region', { name, exact: true });

export const sees = (scope, text) => scope.getByText(text).first().waitFor();

export async function accessibilityViolations(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate('axe.run()');
  return violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`);
}

/** Presses a button, and resolves to the file that it saves. */
export async function downloadBy(page, button) {
  const [file] = await Promise.all([page.waitForEvent('download'), submit(page, button)]);
  return file;
}

/** The page as it is now passes axe, and fits a phone and a desktop. SCREENSHOTS names a folder for pictures. */
export async function checkLooks(page, name) {
  for (const viewport of [
    { width: 360, height: 700 },
    { width: 1280, height: 720 },
  ]) {
    await page.setViewportSize(viewport);
    expect(await page.evaluate('document.documentElement.scrollWidth'), name).toBeLessThanOrEqual(
      viewport.width,
    );
    const folder = process.env.SCREENSHOTS;
    if (folder)
      await page.screenshot({ path: join(folder, `${name}-${viewport.width}.png`), fullPage: true });
  }
  expect(await accessibilityViolations(page), name).toEqual([]);
}
