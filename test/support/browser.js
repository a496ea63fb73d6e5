import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { PASSWORD } from './client.js';
import { find, lacks } from './programs.js';

const CHROMIUM = ['chromium', 'chromium-browser', 'google-chrome'].map(find).find(Boolean) ?? 'chromium';
export const lacksChromium = lacks(CHROMIUM);

export const launchChromium = () =>
  chromium.launch({ executablePath: CHROMIUM, args: ['--disable-background-networking', '--disable-quic'] });

/** Starts Chromium for a test file, and gives a function that opens a tab. Any error in its console fails the test. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  return async function openTab({ url, wiki }, { role, ...options } = {}) {
    const context = await browser.newContext({ baseURL: url, viewport: { width: 1280, height: 900 }, ...options });
    const errors = [];
    // Chromium logs the status of a page such as a 404 or a conflict, which tests open on purpose.
    const isOwnStatus = (message) =>
      /^Failed to load resource/.test(message.text()) && /\/wiki\/|\/nothing$/.test(message.location().url);
    context.on(
      'console',
      (message) => message.type() === 'error' && !isOwnStatus(message) && errors.push(message.text()),
    );
    context.on('weberror', (failure) => errors.push(failure.error().message));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    if (role) {
      if (!wiki.accounts.find('ada')) await wiki.accounts.add('ada', { role }, PASSWORD);
      await context.request.post('/login', { form: { name: 'ada', password: PASSWORD } });
    }
    return context.newPage();
  };
}
