import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseYaml } from '../../../src/pages/yaml.js';
import { LANGUAGES } from '../../../src/render/locale.js';
import { Client } from '../../support/client.js';
import { englishMessages, placeholdersOf } from '../../support/messages.js';
import { startWiki } from '../../support/wiki.js';

const ENGLISH = englishMessages();

const messagesOf = (language) =>
  parseYaml(readFileSync(new URL(`../../../views/messages/${language}.yaml`, import.meta.url), 'utf8'));

function expectNone(texts, heading) {
  if (texts.length > 0) expect.fail(`${heading}:\n${texts.join('\n')}`);
}

describe.each(LANGUAGES)('%s.yaml', (language) => {
  const messages = messagesOf(language);
  const entries = Object.entries(messages);

  // English is in the source, and its file has only singulars.
  if (language !== 'en') {
    test('has every message', () => {
      const missing = ENGLISH.filter((english) => !messages[english]);
      expectNone(missing, `views/messages/${language}.yaml lacks`);
    });
  }

  test('has no stale message', () => {
    const stale = Object.keys(messages).filter((english) => !ENGLISH.includes(english));
    expectNone(stale, 'The source no longer has');
  });

  test('keeps the placeholders', () => {
    const wrong = entries.flatMap(([english, message]) =>
      Object.entries(typeof message === 'string' ? { other: message } : message)
        .filter(([form, text]) => {
          // A singular may leave its number unsaid.
          const needed = (one) => placeholdersOf(one).filter((name) => form !== 'one' || name !== '{count}');
          return needed(text).join() !== needed(english).join();
        })
        .map(([, text]) => `${english} → ${text}`),
    );
    expectNone(wrong, 'The placeholders differ');
  });

  test('has plural forms where there is a count, and only there', () => {
    const { pluralCategories } = new Intl.PluralRules(language).resolvedOptions();
    const wrong = entries.filter(([english, message]) => {
      const counts = english.includes('{count}');
      if (typeof message === 'string') return counts && pluralCategories.length > 1;
      return !counts || !message.other || Object.keys(message).some((form) => !pluralCategories.includes(form));
    });
    expectNone(
      wrong.map(([english]) => english),
      'The plural forms are wrong',
    );
  });
});

describe('the language of the interface', () => {
  const READ = { en: 'Read', de: 'Lesen', fr: 'Lire', es: 'Leer', zh: '阅读' };
  const asking = (languages) => ({ headers: { 'accept-language': languages } });
  const home = (client, languages) => client.open('/wiki/Home', asking(languages));

  function expectIn(page, language) {
    expect(page.attributes('html', 'lang')).toEqual([language]);
    expect(page.texts('.tabs a')[0]).toBe(READ[language]);
  }

  test.each([
    ['de-AT', 'de'],
    ['fr-CA,fr;q=0.9,en;q=0.8', 'fr'],
    ['de;q=0.5,es-MX', 'es'],
    ['zh-CN', 'zh'],
    ['tlh,de;q=0.1', 'de'],
    ['tlh', 'en'],
    ['*', 'en'],
  ])('follows Accept-Language: %s gives %s', async (languages, language) => {
    const { anonymous } = await startWiki();
    expectIn(await home(anonymous, languages), language);
  });

  test('is chosen with the footer’s buttons, for that browser only', async () => {
    const { anonymous, url } = await startWiki();
    expectIn(await anonymous.submit(await home(anonymous, 'de'), 'français'), 'fr');
    expectIn(await home(anonymous, 'de'), 'fr');
    expectIn(await home(new Client(url), 'de'), 'de');

    await anonymous.submit(await home(anonymous, 'de'), 'English');
    expectIn(await home(anonymous, 'de'), 'en');
  });

  test('is chosen in the profile, for every browser, until that is taken back', async () => {
    const { browser, url } = await startWiki();
    const ada = await browser('ada');
    const saved = await ada.submit(await ada.open('/profile'), 'Save', { language: 'es' });
    expect(saved.texts('[role=status]')).toEqual(['Guardado.']);
    expectIn(await home(ada, 'de'), 'es');

    const elsewhere = new Client(url);
    await elsewhere.signIn('ada');
    expectIn(await home(elsewhere, 'de'), 'es');

    await ada.submit(saved, 'Guardar', { language: '' });
    expectIn(await home(ada, 'de'), 'de');
  });

  test('is that of error messages, with their values', async () => {
    const { anonymous } = await startWiki();
    const page = await anonymous.open('/wiki/Home?version=99', asking('de'));
    expect(page.status).toBe(404);
    expect(page.texts('h1')).toEqual(['Nicht gefunden']);
    expect(page.texts('[role=alert]')).toEqual(['Es gibt keine Version „99“.']);
  });

  test('decides the plural form', async () => {
    const { anonymous } = await startWiki({ pages: { Nile: 'A long river.\n', Rhine: 'A river.\n' } });
    const search = async (query) => (await anonymous.open(`/search?q=${query}`, asking('de'))).main;
    expect(await search('long')).toContain('1 Seite passt zu „long“.');
    expect(await search('river')).toContain('2 Seiten passen zu „river“.');
  });

  test('is kept apart in the caches of whole pages and of their text', async () => {
    const { anonymous } = await startWiki({ pages: { Home: '> [!NOTE]\n> Mind the step.\n' } });
    const titles = { en: 'Note', de: 'Hinweis', zh: '备注' };
    for (const language of ['en', 'de', 'zh', 'en', 'de', 'zh']) {
      const page = await home(anonymous, language);
      expectIn(page, language);
      expect(page.article).toContain(titles[language]);
    }
  });

  test('is not held back by a browser’s copy in another language', async () => {
    const { anonymous } = await startWiki();
    const etag = (await home(anonymous, 'de')).headers.get('etag');
    // Left to itself, fetch adds “no-cache” to a conditional request.
    const revalidate = (language) =>
      anonymous.request('/wiki/Home', {
        headers: { 'accept-language': language, 'if-none-match': etag, 'cache-control': 'max-age=0' },
      });
    expect((await revalidate('de')).status).toBe(304);
    expectIn(await revalidate('fr'), 'fr');
  });
});
