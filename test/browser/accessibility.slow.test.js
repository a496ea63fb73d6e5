import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { lacksChromium, useBrowser } from '../support/browser.js';
import { Repo, scratch } from '../support/git.js';
import { setRules, startWiki } from '../support/wiki.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

describe.skipIf(lacksChromium)('every view in Chromium', () => {
  const openTab = useBrowser();

  /** The starter wiki with something on every view. */
  async function startFullWiki() {
    const started = await startWiki({ repo: new Repo(scratch()) });
    const bob = await started.as('bob');
    await bob.save('Nile/_Sidebar', '## Rivers\n\n- [[Nile]]\n- [[Missing]]\n');
    await bob.save('Nile', '---\ntags: [rivers]\nparents: [Help]\n---\nThe long river.\n\n## Course\n\n## Delta\n');
    await bob.save('Nile', (await bob.read('Nile')).text.replace('long', 'very wide'));
    await bob.save('النيل', '---\nlang: ar\ntranslation_of: Nile\n---\nنهر **طويل**\n\n- واحد\n');
    await bob.api('PUT', 'reviews/Nile', { rating: 4, comment: 'Good' });
    await bob.api('POST', 'proposals', { name: 'Idea', text: 'An idea' });
    await (await started.as('ada', 'admin')).api('PUT', 'drafts/Nile', { text: 'A draft' });
    await started.wiki.accounts.setPassword('ada', 'correct horse');
    const body = new FormData();
    body.append('file', new File(['data'], 'flow.txt'));
    await bob.request('/wiki/Nile?action=files', { method: 'POST', body });
    await bob.save('Rivers/Congo', 'x');
    await bob.save('Template:River', 'x');
    await bob.save('Old', 'x');
    await setRules(started, 'access: [{ pages: Old, read: bob }]\n');
    await bob.api('DELETE', 'pages/Old');
    await setRules(started, 'access: [{ pages: Nile, read: [reader, nobody] }]\n');
    const actions = [
      'edit',
      'history',
      'diff',
      'diff&view=side',
      'blame',
      'rename',
      'delete',
      'revert',
      'files',
      'reviews',
      'drafts',
      'download',
      'convert&to=creole',
      'import',
      'BackLinks',
      'access',
    ];
    const pages = [
      'Home',
      'Help/Writing',
      'Help/Plugins',
      'Nile',
      'Nile?version=1',
      'النيل',
      'Absent',
      'Rivers',
      'Help/Page tree',
      ...actions.map((action) => `Nile?action=${action}`),
    ];
    const others = [
      'search?q=river',
      'pages',
      'changes',
      `commit/${await started.repo.head()}`,
      'files/pages/ni/Nile/flow.txt?action=info',
      'new',
      'tree',
      'proposals',
      'proposals/1',
      'profile',
      'admin',
      ...['settings', 'general', 'rules', 'history', 'audit', 'accounts/bob'].map((page) => `admin/${page}`),
      'profile/codes',
      'login',
      'nothing',
    ];
    const invitation = `invitation?token=${await started.wiki.accounts.invite('editor', [])}`;
    return {
      ...started,
      views: [...pages.map((page) => `/wiki/${page}`), ...[...others, invitation].map((path) => `/${path}`)],
    };
  }

  test.each([
    ['light', 1280],
    ['dark', 360],
  ])(
    'no view has an axe-core violation or scrolls sideways, in the %s theme at %i pixels',
    { timeout: 600_000 },
    async (colorScheme, width) => {
      const started = await startFullWiki();
      const tab = await openTab(started, { role: 'admin', colorScheme, viewport: { width, height: 900 } });
      const faults = [];
      for (const view of started.views) {
        await tab.goto(view, { waitUntil: /edit|Writing/.test(view) ? 'networkidle' : 'load' });
        await tab.evaluate(AXE);
        const { violations } = await tab.evaluate(() => axe.run({ rules: { 'target-size': { enabled: true } } }));
        faults.push(...violations.map(({ id, nodes }) => `${view}: ${id}: ${nodes[0].html.slice(0, 120)}`));
        if (await tab.evaluate(() => document.documentElement.scrollWidth > innerWidth))
          faults.push(`${view}: scrolls sideways`);
      }
      expect(faults).toEqual([]);
    },
  );
});
