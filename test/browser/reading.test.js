import { describe, expect, test } from 'vitest';
import { lacksChromium, useBrowser } from '../support/browser.js';
import { CLIENT, startOpenId } from '../support/providers.js';
import { startWiki } from '../support/wiki.js';

describe.skipIf(lacksChromium)('reading in Chromium', () => {
  const openTab = useBrowser();

  test('quick-open suggests as you type, on / and on Ctrl+K', async () => {
    const tab = await openTab(await startWiki({ pages: { 'Nile River': 'x', 'Blue Nile': 'x' } }));
    await tab.goto('/');
    await tab.keyboard.type('/nil');
    await expect
      .poll(() => tab.getByRole('option').allTextContents())
      .toEqual(['Nile River', 'Blue Nile', 'Search all pagesnil']);
    await tab.keyboard.press('ArrowDown');
    await tab.keyboard.press('Enter');
    await tab.waitForURL('**/wiki/Blue_Nile');
    await tab.keyboard.press('Control+k');
    await tab.keyboard.type('welcome');
    await tab.keyboard.press('Enter');
    await tab.waitForURL('**/search?q=welcome');
  });

  test('in print, a wide table has all its columns and a dark diagram is light', async () => {
    const row = (cell) => `|${Array.from({ length: 16 }, (_, at) => cell(at)).join('|')}|\n`;
    const table = row((at) => `Column_${at}`) + row(() => '---') + row(() => '`some_long_identifier`');
    const started = await startWiki({
      pages: { Wide: `${table}\n\`\`\`mermaid\ngraph LR\n  A[Source] --> B\n\`\`\`\n` },
    });
    const tab = await openTab(started, { colorScheme: 'dark', viewport: { width: 700, height: 900 } });
    await tab.goto('/wiki/Wide');
    const box = tab.locator('.diagram:visible .node rect').first();
    const brightness = () => box.evaluate((one) => Number(/\d+/.exec(getComputedStyle(one).fill)[0]));
    expect(await brightness()).toBeLessThan(80);
    await tab.emulateMedia({ media: 'print' });
    const { x, width } = await tab.locator('td').last().boundingBox();
    expect([(await brightness()) > 200, x + width <= 700]).toEqual([true, true]);
  });

  test('an ordinary page ships under 50 KB of styles and script, and formulas and diagrams load their own', async () => {
    const started = await startWiki({ pages: { Rich: '$$x^2$$\n\n```mermaid\ngraph LR\n  A[Source] --> B\n```\n' } });
    const tab = await openTab(started);
    await tab.goto('/', { waitUntil: 'networkidle' });
    const loaded = await tab.evaluate(() =>
      performance.getEntriesByType('resource').map(({ name, encodedBodySize }) => ({ name, encodedBodySize })),
    );
    expect(
      loaded.filter(({ name }) => !name.startsWith(`${started.url}/assets/`) || /math|diagrams|editor/.test(name)),
    ).toEqual([]);
    expect(loaded.reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0)).toSatisfy(
      (bytes) => bytes > 2000 && bytes < 50_000,
    );

    await tab.goto('/wiki/Rich');
    await tab.locator('.diagram svg').getByText('Source').waitFor();
    expect(await tab.locator('.katex').evaluate((formula) => getComputedStyle(formula).fontFamily)).toContain(
      'KaTeX_Main',
    );
  });

  test('an uploaded SVG runs no script, even when it is opened by its address', async () => {
    const svg =
      '<svg xmlns="http://www.w3.org/2000/svg"><script>document.documentElement.setAttribute("ran", "1")</script></svg>';
    const tab = await openTab(await startWiki({ files: { 'a.svg': svg } }));
    tab.context().removeAllListeners('console');
    await tab.goto('/files/a.svg');
    expect(await tab.evaluate(() => [document.documentElement.getAttribute('ran'), origin])).toEqual([null, 'null']);
  });

  test('signing in and out goes through the provider, past the content security policy', async () => {
    const provider = Object.assign(await startOpenId({ canSignOut: true }), { claims: { sub: 'ada' } });
    const site = { openId: { ...CLIENT, issuer: provider.issuer } };
    const tab = await openTab(await startWiki({ site, settings: 'access: [{ pages: "**", read: reader }]\n' }));
    await tab.goto('/wiki/Home');
    await tab.getByRole('link', { name: 'Use single sign-on' }).click();
    await tab.getByText('Welcome.').waitFor();
    await tab.locator('summary', { hasText: 'ada' }).click();
    tab.context().removeAllListeners('console');
    await tab.getByRole('button', { name: 'Sign out' }).click();
    await tab.waitForURL(`${provider.issuer}/logout?id_token_hint=*`);
  });
});
