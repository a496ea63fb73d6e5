import { describe, expect, test } from 'vitest';
import { lacksChromium, useBrowser } from '../support/browser.js';
import { outline } from '../support/sites.js';
import { startWiki } from '../support/wiki.js';

describe.skipIf(lacksChromium)('in Chromium', () => {
  const openTab = useBrowser();
  const pages = { A: 'x', 'A/Deep/Down': 'x', B: 'x', C: 'x' };
  const inTree = (tab, name) => tab.locator('.tree').getByRole('link', { name, exact: true });

  test('a branch of the tree opens and closes in place', async () => {
    const tab = await openTab(await startWiki({ pages }));
    await tab.goto('/wiki/B');
    await tab.getByRole('button', { name: 'Subpages: A' }).click();
    await tab.getByRole('button', { name: 'Subpages: Deep' }).press('Enter');
    await inTree(tab, 'Down').waitFor();
    await tab.getByRole('button', { name: 'Subpages: A' }).click();
    expect([await inTree(tab, 'Deep').isVisible(), tab.url()]).toEqual([false, expect.stringMatching(/\/wiki\/B$/)]);
  });

  test('an editor moves pages by keyboard and by dragging', async () => {
    const started = await startWiki({ pages });
    const tab = await openTab(started, { role: 'editor' });
    const questions = [];
    tab.on('dialog', (dialog) => questions.push(dialog.message()) && dialog.accept());
    const andReload = (action) => Promise.all([tab.waitForEvent('load'), action]);
    await tab.goto('/wiki/B');
    await andReload(inTree(tab, 'C').press('Alt+Shift+ArrowUp'));
    await andReload(tab.keyboard.press('Alt+Shift+ArrowUp'));
    expect([await outline(started.anonymous), questions]).toEqual(['Home, C, A[Deep/[Down]], B', []]);
    await andReload(inTree(tab, 'B').dragTo(inTree(tab, 'C'), { targetPosition: { x: 20, y: 2 } }));
    await andReload(inTree(tab, 'B').dragTo(inTree(tab, 'A')));
    expect([await outline(started.anonymous), questions.length]).toEqual(['Home, C, A[B, Deep/[Down]]', 1]);
    expect(tab.url()).toMatch(/\/wiki\/A\/B$/);
  });

  test('tabs follow clicks, arrow keys and links into them, and those of one title go together', async () => {
    const group = (one, two) => `=== "Linux"\n    ${one}\n\n=== "Windows"\n    ${two}\n\n`;
    const tab = await openTab(
      await startWiki({ pages: { T: `${group('apt', 'winget')}between\n\n${group('bash', '## Shell')}` } }),
    );
    const shown = () => tab.locator('[role=tabpanel]:visible').allInnerTexts();
    await tab.goto('/wiki/T#shell');
    expect(await shown()).toEqual(['apt', 'Shell']);
    await tab.getByRole('tab', { name: 'Windows' }).first().click();
    await tab.keyboard.press('ArrowRight');
    expect(await shown()).toEqual(['apt', 'bash']);
  });

  test('the editor writes a chosen page’s link as the wiki’s tool has it', async () => {
    const started = await startWiki({ files: { 'mkdocs.yml': '', 'docs/a/one.md': '', 'docs/two.md': '# Second' } });
    const tab = await openTab(started, { role: 'editor' });
    await tab.goto('/wiki/docs/a/one?action=edit');
    await tab.locator('.cm-content').focus();
    await tab.keyboard.insertText('[[Sec');
    await tab.getByRole('option', { name: /docs\/two/ }).click();
    expect(await tab.locator('.cm-content').innerText()).toBe('[Second](../two.md)');
  });
});
