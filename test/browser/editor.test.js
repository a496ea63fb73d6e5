import { describe, expect, test } from 'vitest';
import { lacksChromium, useBrowser } from '../support/browser.js';
import { PASSWORD } from '../support/client.js';
import { startWiki } from '../support/wiki.js';

const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';

describe.skipIf(lacksChromium)('the editor in Chromium', () => {
  const openTab = useBrowser();
  const textIn = (tab) => tab.locator('textarea').inputValue();

  async function edit(tab, name) {
    await tab.goto(`/wiki/${name}?action=edit`);
    await tab.locator('.cm-content').click();
    await tab.keyboard.press('Control+End');
    return tab;
  }

  async function editor(pages, name = 'P') {
    const started = await startWiki({ pages });
    return { ...started, tab: await edit(await openTab(started, { role: 'editor' }), name) };
  }

  /** Pastes or drops a file, given in base64, or texts by their types. */
  const transfer = (tab, type, content) =>
    tab.locator('.cm-content').evaluate(
      (target, [type, { file, ...texts }]) => {
        const data = new DataTransfer();
        if (file)
          data.items.add(
            new File([Uint8Array.from(atob(file), (character) => character.charCodeAt(0))], 'image.png', {
              type: 'image/png',
            }),
          );
        for (const [kind, text] of Object.entries(texts)) data.setData(`text/${kind}`, text);
        const { x, bottom } = target.getBoundingClientRect();
        const settings = { bubbles: true, cancelable: true, clientX: x + 400, clientY: bottom - 5 };
        target.dispatchEvent(
          type === 'paste'
            ? new ClipboardEvent(type, { ...settings, clipboardData: data })
            : new DragEvent(type, { ...settings, dataTransfer: data }),
        );
      },
      [type, content],
    );

  test('formats, completes page names, previews and saves by keyboard', async () => {
    const { tab, anonymous } = await editor({ P: '', 'Nile River': 'x' });
    await tab.getByRole('button', { name: 'List', exact: true }).click();
    await tab.keyboard.press('Control+b');
    await tab.keyboard.type('bold');
    await tab.keyboard.press('End');
    await tab.keyboard.press('Enter');
    // A list for fewer letters may show first, and ignores clicks while it is being replaced.
    await tab.keyboard.type('$x^2$ ');
    await tab.keyboard.insertText('[[riv');
    await tab.getByRole('option', { name: 'Nile River' }).click();
    await tab.locator('.editor-preview li a[href="/wiki/Nile_River"]').waitFor();
    expect(await tab.locator('.editor-preview :is(strong, .katex)').count()).toBe(2);
    await tab.keyboard.press('Control+s');
    await tab.waitForURL('**/wiki/P');
    expect((await anonymous.read('P')).text).toBe('- **bold**\n- $x^2$ [[Nile River]]');
  });

  test('uploads what is pasted or dropped, also for a page that is not saved yet', async () => {
    const { tab } = await editor({}, 'New_page');
    await transfer(tab, 'paste', { file: PIXEL });
    await expect.poll(() => textIn(tab)).toBe('![image.png](New%20page/image.png)');
    await expect.poll(() => tab.locator('.editor-preview img').evaluate((image) => image.naturalWidth)).toBe(1);
    await transfer(tab, 'drop', { file: btoa('another file') });
    await expect.poll(() => textIn(tab)).toContain('(New%20page/image-2.png)');
  });

  test('keeps a dropped file through a closed tab and a change of name, and Cancel leaves nothing', async () => {
    const { tab, repo, wiki } = await editor({}, 'Draft');
    const head = await repo.head();
    await transfer(tab, 'drop', { file: PIXEL });
    await expect.poll(() => textIn(tab)).toContain('image.png');
    // Cancel and Save remove the upload, which the preview must not still be asking for.
    const previewed = () => tab.waitForFunction(() => document.querySelector('img[src*="/uploads/"]')?.naturalWidth);
    await previewed();
    const id = await tab.locator('[name=uploads]').inputValue();
    await tab.getByRole('link', { name: 'Cancel' }).click();
    await tab.waitForURL('**/wiki/Draft');
    await edit(tab, 'Draft');
    expect([await repo.head(), await wiki.uploads.findAll(wiki.accounts.find('ada'), [id]), await textIn(tab)]).toEqual(
      [head, [], ''],
    );

    await transfer(tab, 'drop', { file: PIXEL });
    await expect.poll(() => textIn(tab)).toContain('image.png');
    await edit(tab, 'Draft');
    await tab.getByLabel('Name of the page').fill('Final');
    await previewed();
    await tab.getByRole('button', { name: 'Save', exact: true }).click();
    await tab.waitForURL('**/wiki/Final');
    expect(await tab.locator('article img').evaluate((image) => image.naturalWidth)).toBe(1);
    expect(await repo.git('diff', '--name-only', head)).toBe('pages/fi/Final.md\npages/fi/Final/image.png');
  });

  test('turns pasted HTML into markup, and undo gives the plain text', async () => {
    const { tab } = await editor({ P: '' });
    await transfer(tab, 'paste', {
      plain: 'River\tkm',
      html: '<table><tr><th>River</th><th>km</th></tr><tr><td><b>Nile</b></td><td>6650</td></tr></table>',
    });
    await expect.poll(() => textIn(tab)).toMatch(/^\| River +\| km +\|\n.*\n\| \*\*Nile\*\* \| 6650 \|$/);
    await tab.keyboard.press('Control+z');
    expect(await textIn(tab)).toBe('River\tkm');
  });

  test('keeps unsaved text through a closed tab, merges it later, and forgets it once it is saved', async () => {
    const { tab, as } = await editor({ P: 'one\n\ntwo\n' });
    await tab.keyboard.type('three');
    const context = tab.context();
    await tab.close({ runBeforeUnload: true });
    const bob = await as('bob');
    await bob.save('P', 'ONE\n\ntwo\n');

    const again = await edit(await context.newPage(), 'P');
    await again.getByText('Your unsaved text was brought back').waitFor();
    await again.getByRole('button', { name: 'Save', exact: true }).click();
    await again.waitForURL('**/wiki/P');
    expect((await bob.read('P')).text).toBe('ONE\n\ntwo\nthree');
    await bob.save('P', 'later\n');
    expect(await textIn(await edit(again, 'P'))).toBe('later\n');
  });

  test('keeps the text through a failed save and an expired sign-in', async () => {
    const { tab, anonymous } = await editor({ P: '' });
    await tab.keyboard.type('precious');
    await tab.route('**/wiki/P?action=edit', (route) => route.fulfill({ status: 502, body: 'Bad gateway' }), {
      times: 1,
    });
    await tab.keyboard.press('Control+s');
    await tab.getByText('Bad gateway').waitFor();
    expect(await textIn(await edit(tab, 'P'))).toBe('precious');

    await tab.context().clearCookies();
    await tab.keyboard.press('Control+s');
    await tab.getByLabel('Name', { exact: true }).fill('ada');
    await tab.getByLabel('Password').fill(PASSWORD);
    await tab.keyboard.press('Enter');
    await tab.waitForURL('**/wiki/P');
    expect((await anonymous.read('P')).text).toBe('precious');
  });

  test('shows a conflict side by side', async () => {
    const { tab, as } = await editor({ P: 'The river is' });
    await tab.keyboard.type(' long');
    await (await as('bob')).save('P', 'The river is wide');
    await tab.keyboard.press('Control+s');
    await tab.locator('.clashes').waitFor();
    const [theirs, mine] = await Promise.all(
      (await tab.locator('.clashes td').all()).map((cell) => cell.boundingBox()),
    );
    expect([await tab.locator('.clashes mark').allTextContents(), theirs.y, theirs.x < mine.x]).toEqual([
      ['wide', 'long'],
      mine.y,
      true,
    ]);
    expect(await textIn(tab)).toMatch(/is long\n=======\nThe river is wide/);
  });
});
