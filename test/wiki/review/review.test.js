import { describe, expect, test } from 'vitest';
import { pathOf, startWiki } from '../../support/wiki.js';

describe('drafts', () => {
  test('are numbered after the published revision, can be compared and restored, and merge when published', async () => {
    const { browser, as, repo } = await startWiki();
    const [ada, bob] = [await browser('ada'), await as('bob')];
    let editor = await ada.page('Idea', '?action=edit');
    for (const text of ['one\n\ntwo\n', 'uno\n\ntwo\n'])
      editor = await ada.submit(editor, 'Save draft', { text, summary: `Try ${text.slice(0, 3)}` });
    const saves = await ada.page('Idea', '?action=drafts');
    expect([saves.texts('.changed-files a'), saves.texts('.summary'), saves.texts('del, ins')]).toEqual([
      ['Draft 0.2', 'Draft 0.1'],
      ['Try uno', 'Try one'],
      ['one', 'uno'],
    ]);
    expect([(await bob.api('GET', 'drafts/Idea')).status, await repo.git('rev-list', '--all', '--count')]).toEqual([
      404,
      '1',
    ]);

    editor = await ada.submit(saves, 'Restore 0.1');
    expect([editor.field('draft'), (await ada.submit(editor, 'Publish')).article]).toEqual(['0.3', 'one two']);
    editor = await ada.submit(await ada.page('Idea', '?action=edit'), 'Save draft', { text: 'ONE\n\ntwo\n' });
    await bob.save('Idea', 'one\n\nTWO\n');
    await bob.api('POST', 'rename/Idea', { to: 'Plan' });
    expect([editor.field('draft'), (await ada.page('Plan', '?action=edit')).main]).toEqual([
      '1.1',
      expect.stringContaining('Continue your draft 1.1'),
    ]);
    expect((await ada.submit(await ada.page('Plan', '?action=edit&draft=1.1'), 'Publish')).article).toBe('ONE TWO');
    expect((await ada.get('drafts')).total).toBe(0);
  });
});

describe('proposals', () => {
  const guarded = {
    pages: { Policy: 'a\nb\nc\n' },
    settings: 'access: [{ pages: "Policy/**", edit: reviewer, propose: reader }]\n',
  };

  test('from the editor are branches that a reviewer discusses and merges under the author’s name', async () => {
    const { browser, repo } = await startWiki(guarded);
    const [ada, rev] = [await browser('ada'), await browser('rev', 'reviewer')];
    const submitted = await ada.submit(await ada.page('Policy', '?action=edit'), 'Propose', {
      text: '**A**\nb\nc\n',
      summary: 'Shout',
    });
    expect([
      submitted.texts('.badge')[0],
      (await ada.read('Policy')).version,
      await repo.git('branch', '--list', 'proposals/*'),
    ]).toEqual(['submitted', 1, expect.stringContaining('proposals/1')]);
    expect((await ada.api('GET', 'proposals/1')).json.files).toMatchObject([{ name: 'Policy', text: '**A**\nb\nc\n' }]);

    const opened = await rev.open((await rev.open('/proposals')).attributes('.changed-files a', 'href')[0]);
    expect([opened.texts('ins'), opened.texts('article strong')]).toEqual([['**A**'], ['A']]);
    expect((await rev.submit(opened, 'Ask for changes', { comment: 'No bold' })).texts('.badge')[0]).toBe('in review');
    await ada.submit(await ada.open((await ada.open('/proposals/1')).attributes('h2 a', 'href')[0]), 'Propose', {
      text: 'A\nb\nc\n',
    });
    expect((await rev.submit(opened, 'Accept')).main).toContain('has changed meanwhile');

    await rev.submit(await rev.page('Policy', '?action=edit'), 'Save', { text: 'a\nb\nC\n' });
    expect((await rev.submit(await rev.open('/proposals/1'), 'Accept')).texts('.badge')[0]).toBe('accepted');
    expect([
      (await ada.read('Policy')).text,
      (await ada.page('Policy', '?action=blame')).texts('.blame .byline a'),
    ]).toEqual(['A\nb\nC\n', ['ada', 'Tess', 'rev']]);
    expect((await ada.get('history/Policy')).revisions.map(({ author }) => author)).toEqual([
      'rev',
      'ada',
      'ada',
      'rev',
      'Tess',
    ]);
    expect([
      await repo.git('branch', '--list', 'proposals/*'),
      await repo.faults(),
      await repo.git('status', '--porcelain'),
    ]).toEqual(['', '', '']);
  });

  test('from a clone print their URL, pass the gate, and move only for their author or a reviewer', async () => {
    const { clone, as, url } = await startWiki(guarded);
    const [rita, eve] = [await clone('rita', 'reader'), await clone('eve')];
    await rita.commit({ [pathOf('Policy')]: 'new\n', [pathOf('Policy/More')]: 'more\n' }, 'Two pages');
    expect((await rita.attempt('push', 'origin', 'HEAD:proposals/two')).stderr).toContain(`${url}/proposals/1`);
    await rita.commit({ [pathOf('Home')]: 'not hers to propose' });
    expect((await rita.attempt('push', 'origin', 'HEAD:proposals/two')).stderr).toContain('You may not change “Home”');
    await eve.commit({ [pathOf('Policy')]: 'hijacked\n' });
    for (const refspec of ['+HEAD:proposals/two', ':proposals/two'])
      expect((await eve.attempt('push', 'origin', refspec)).stderr).toContain('only its author or a reviewer');

    expect((await (await as('eve')).api('POST', 'proposals/1', { verdict: 'accept' })).status).toBe(403);
    const rev = await as('rev', 'reviewer');
    expect((await rev.api('POST', 'proposals/1', { verdict: 'accept' })).json).toMatchObject({
      state: 'accepted',
      author: 'rita',
      title: 'Two pages',
    });
    expect((await rev.get('history/Policy/More')).revisions).toMatchObject([{ author: 'rita' }]);
  });

  test('can be superseded or rejected, and are not merged over a conflict or past a lock', async () => {
    const { as } = await startWiki(guarded);
    const [ada, rev, root] = [await as('ada'), await as('rev', 'reviewer'), await as('root', 'admin')];
    const { commit: base } = await ada.read('Policy');
    for (const text of ['first\nb\nc\n', 'second\nb\nc\n'])
      await ada.api('POST', 'proposals', { name: 'Policy', text, base });
    const accept = async () => (await rev.api('POST', 'proposals/2', { verdict: 'accept' })).json.error.message;
    await root.api('POST', 'lock/Policy', { locked: true });
    expect(await accept()).toMatch(/is locked|conflicts/);
    await root.save('Policy', 'other\nb\nc\n');
    expect(await accept()).toContain('conflicts with later changes to Policy');
    await rev.api('POST', 'proposals/2', { verdict: 'reject', comment: 'Overtaken' });
    expect((await rev.get('proposals')).proposals.map(({ state }) => state)).toEqual(['rejected', 'superseded']);
  });

  test('from visitors can be switched on, and are rate-limited', async () => {
    const propose = async ({ anonymous }, at) =>
      (await anonymous.api('POST', 'proposals', { name: `Idea ${at}`, text: 'x' })).status;
    expect(await propose(await startWiki(), 0)).toBe(401);
    const started = await startWiki({ settings: 'access: [{ pages: "**", propose: anyone }]\n' });
    const statuses = [];
    for (let at = 0; at < 11; at++) statuses.push(await propose(started, at));
    expect(statuses).toEqual([...Array(10).fill(201), 429]);
  });
});

describe('reviews', () => {
  test('are files that show on the page, follow its rename, and sort and filter lists', async () => {
    const { browser, as, repo } = await startWiki({
      pages: { A: 'a', B: 'b', Best: '<<AllPages rating=2 sortby=-rating info=rating>>' },
    });
    const [rita, bob] = [await browser('rita', 'reader'), await as('bob')];
    await rita.submit(await rita.page('A', '?action=reviews'), 'Rate', {
      rating: '2',
      comment: 'Thin',
      suggested_title: 'Alpha',
    });
    expect(await repo.git('show', 'HEAD:reviews/A/rita.review.md')).toMatch(
      /^---\nrating: 2\nrevision: 1\ncommit: \w{40}\nsuggested_title: Alpha\n---\nThin$/,
    );
    await bob.api('POST', 'rename/A', { to: 'Alpha' });
    await bob.api('PUT', 'reviews/Alpha', { rating: 5 });
    await bob.api('PUT', 'reviews/B', { rating: 4 });
    expect((await rita.page('Alpha')).main).toContain('3.5 of 5 · 2 reviews · last rated at revision 2');
    expect((await rita.page('Best')).texts('article td')).toEqual(['B', '4', 'Alpha', '3.5']);

    await rita.submit(await rita.page('Alpha', '?action=reviews'), 'Rate', { rating: '4' });
    expect([await repo.git('ls-files', 'reviews/A*'), await bob.names('pages')]).toEqual([
      'reviews/Alpha/bob.review.md\nreviews/Alpha/rita.review.md',
      ['Alpha', 'B', 'Best', 'Home'],
    ]);
  });

  test('are their author’s or an admin’s to change, also by push', async () => {
    const { as, clone } = await startWiki();
    await (await as('rita', 'reader')).api('PUT', 'reviews/Home', { rating: 1 });
    expect((await (await as('bob')).api('DELETE', 'reviews/Home?author=rita')).status).toBe(403);
    const bob = await clone('bob');
    await bob.commit({ 'reviews/Home/rita.review.md': null, 'reviews/Home/bob.review.md': '---\nrating: 9\n---\n' });
    expect((await bob.attempt('push')).stderr).toMatch(
      /bob.review.md: A review needs a rating.*\n.*rita.review.md: Only its author/,
    );
    expect((await (await as('root', 'admin')).api('DELETE', 'reviews/Home?author=rita')).status).toBe(204);
  });
});

test('the subject tree tolerates circles and can take in suggestions', async () => {
  const under = (...parents) => `---\nparents: [${parents}]\n---\n`;
  const { as } = await startWiki({
    pages: { Nile: under('Rivers', 'Egypt'), Rivers: under('Nature'), Egg: under('Hen'), Hen: under('Egg') },
  });
  const ada = await as('ada');
  expect((await ada.page('Subjects')).texts('article li a')).toEqual([
    'Egypt',
    'Nile',
    'Nature',
    'Rivers',
    'Nile',
    'Egg',
    'Hen',
    'Egg',
  ]);
  expect((await ada.page('Rivers')).main).toContain('Subjects Nature In this subject Nile');
  await ada.api('PUT', 'reviews/Hen', { rating: 3, parent: 'nature' });
  expect((await ada.page('Subjects', '?suggestions=1&root=Nature')).article).toMatch(/Nature Hen suggested/i);
});

test('a translation is started from its original, tied to it, and told when that changes', async () => {
  const { browser, as, url } = await startWiki({
    pages: { Nile: '---\naliases: [An-Nil] # a name\ntags: [rivers]\n---\nA river.\n' },
  });
  const [ada, bob] = [await browser('ada'), await as('bob')];
  const editor = await ada.submit(await ada.open('/new?translate=Nile'), 'Create', { name: 'Nil', lang: 'de' });
  expect(editor.field('text')).toBe('---\ntags: [rivers]\nlang: de\ntranslation_of: Nile\n---\nA river.\n');
  await ada.submit(editor, 'Save', { text: editor.field('text').replace('A river', 'Ein Fluss') });
  const original = await ada.page('Nile');
  expect([original.texts('.languages a'), original.attributes('link[hreflang=de]', 'href')]).toEqual([
    ['Deutsch', 'English'],
    [`${url}/wiki/Nil`],
  ]);

  const notice = async () => (await ada.page('Nil')).attributes('.notice a', 'href');
  await bob.save('Nile', 'A river!\n', { minor: true });
  expect(await notice()).toEqual([]);
  await bob.save('Nile', 'A long river!\n');
  expect(await notice()).toEqual(['/wiki/Nile?action=diff&from=1&to=3']);
  await bob.save('Nil', (await bob.read('Nil')).text.replace('Ein', 'Ein langer'));
  expect(await notice()).toEqual([]);
});
