import { describe, expect, test } from 'vitest';
import { startWiki } from '../../support/wiki.js';

describe('forms', () => {
  test('are refused from another site or without their token, and the text comes back', async () => {
    const { browser, url, repo } = await startWiki();
    const ada = await browser('ada');
    const editor = await ada.page('Home', '?action=edit');
    const fields = { text: 'typed', base: editor.field('base') };
    const post = (body, headers) =>
      ada.request('/wiki/Home?action=edit', { method: 'POST', body: new URLSearchParams(body), headers });
    const foreign = await post({ ...fields, csrf: editor.field('csrf') }, { origin: 'https://evil.example' });
    const tokenless = await post(fields, { origin: url });
    const scripted = await ada.put('Home', fields);
    expect([foreign.status, tokenless.status, scripted.status, tokenless.field('text')]).toEqual([
      403,
      403,
      403,
      'typed',
    ]);
    expect(await repo.git('rev-list', '--count', 'HEAD')).toBe('1');
  });

  test('ask for the password in place when the sign-in has ended', async () => {
    const { browser } = await startWiki();
    const ada = await browser('ada');
    const editor = await ada.page('Home', '?action=edit');
    ada.cookies.clear();
    const asking = await ada.submit(editor, 'Save', { text: 'Typed for an hour' });
    expect([asking.status, asking.field('text')]).toEqual([401, 'Typed for an hour']);
    expect((await ada.submit(asking, 'Save', { account: 'ada', password: 'correct horse' })).article).toBe(
      'Typed for an hour',
    );
  });

  test('bring a conflict back with both versions and everything else merged', async () => {
    const { browser } = await startWiki({ pages: { P: 'one\n\ntwo\n' } });
    const ada = await browser('ada');
    const tab = await ada.page('P', '?action=edit');
    await ada.submit(tab, 'Save', { text: 'theirs\n\ntwo\n' });
    const conflict = await ada.submit(tab, 'Save', { text: 'mine\n\ntwo\nthree\n' });
    expect([conflict.status, conflict.texts('.clashes td')]).toEqual([409, ['theirs', 'mine']]);
    expect(conflict.field('text')).toBe(
      '<<<<<<< your version\nmine\n=======\ntheirs\n>>>>>>> their version\n\ntwo\nthree\n',
    );
    expect((await ada.submit(conflict, 'Save')).main).toContain('still has conflict markers');
    expect((await ada.submit(conflict, 'Save', { text: 'ours\n' })).article).toBe('ours');
  });

  test('offer a page that was deleted meanwhile as a re-creation', async () => {
    const { browser, as } = await startWiki({ pages: { P: 'one\n' } });
    const ada = await browser('ada');
    const tab = await ada.page('P', '?action=edit');
    await (await as('bob')).api('DELETE', 'pages/P');
    const offer = await ada.submit(tab, 'Save', { text: 'one more\n' });
    expect([offer.status, (await ada.submit(offer, 'Save')).article]).toEqual([409, 'one more']);
  });

  test('edit one section while another changes', async () => {
    const { browser, as } = await startWiki({
      pages: { P: '---\na: 1\n---\n# One\n\nfirst\n\n# Two\n\nsecond\n\n## Inner\n\n# Three\n' },
    });
    const [ada, bob] = [await browser('ada'), await as('bob')];
    const editor = await ada.open((await ada.page('P')).attributes('.edit-section', 'href')[1]);
    expect(editor.field('text')).toBe('# Two\n\nsecond\n\n## Inner\n\n');
    await bob.save('P', (await bob.read('P')).text.replace('# One', '# Zero\n\n# One'));
    await ada.submit(editor, 'Save', { text: '# Two\n\nchanged' });
    expect((await bob.read('P')).text).toBe(
      '---\na: 1\n---\n# Zero\n\n# One\n\nfirst\n\n# Two\n\nchanged\n\n# Three\n',
    );
  });
});

describe('the past', () => {
  async function edited() {
    const started = await startWiki({ pages: { P: 'the quick fox\n\nsecond\n' } });
    const [ada, bob] = [await started.as('ada'), await started.as('bob')];
    await ada.save('P', 'the slow fox\n\nsecond\n');
    await bob.save('P', 'the slow fox\n\nsecond!\n', { minor: true });
    await bob.save('P', 'the slow fox\n\nsecond!\n\nthird\n');
    return { ...started, ada };
  }

  test('is compared by word, with any revision or with the previous major change or author', async () => {
    const { ada } = await edited();
    const diff = await ada.page('P', '?action=diff&from=1&to=2&view=side');
    expect([diff.texts('del'), diff.texts('ins')]).toEqual([['quick'], ['slow']]);
    const from = async (baseline) => (await ada.page('P', `?action=diff&from=${baseline}`)).texts('.card strong')[0];
    expect([await from('previous'), await from('major'), await from('author')]).toEqual([
      'Revision 3',
      'Revision 2',
      'Revision 2',
    ]);
  });

  test('pages through the blame of a long page', async () => {
    const lines = Array.from({ length: 2002 }, (_, at) => `line ${at + 1}`);
    const { anonymous } = await startWiki({ pages: { Long: `${lines.join('\n')}\n` } });
    const first = await anonymous.page('Long', '?action=blame');
    expect(first.texts('.lines')[0]).toMatch(/^line 1\s.*line 2000$/s);
    const second = await anonymous.open(first.all('.pager a')[0].getAttribute('href'));
    expect([second.texts('.number'), second.texts('.pager')]).toEqual([['2001'], []]);
    expect(second.texts('.lines')[0]).toMatch(/^line 2001\sline 2002$/);
  });

  test('has a blame, and filters and feeds', async () => {
    const { ada } = await edited();
    expect((await ada.page('P', '?action=blame')).texts('.blame .byline a')).toEqual(['ada', 'Tess', 'bob', 'bob']);
    const count = async (query) => (await ada.open(`/changes?${query}`)).all('.timeline li').length;
    expect([
      await count(''),
      await count('author=bob'),
      await count('author=bob&show_minor=0'),
      await count('folder=Home'),
    ]).toEqual([4, 2, 1, 1]);
    expect((await ada.page('P', '?action=feed')).text.match(/<name>\w+/g)).toEqual([
      '<name>bob',
      '<name>bob',
      '<name>ada',
      '<name>Tess',
    ]);
    expect((await ada.open('/sitemap.xml')).text).toMatch(/<loc>http:.*\/wiki\/P<\/loc><lastmod>/);
  });

  test('lets one older change be undone, unless a later one touches its lines', async () => {
    const { ada } = await edited();
    const undo = async (version) => ada.submit(await ada.page('P', `?action=undo&version=${version}`), 'Undo');
    await undo(2);
    expect((await ada.read('P')).text).toBe('the quick fox\n\nsecond!\n\nthird\n');
    await ada.save('P', 'the quick fox\n\nrewritten\n\nthird\n');
    expect((await undo(3)).main).toContain('later changes touch the same lines');
  });
});
