/** Runs each script in this folder as a browser without JavaScript. docs/contributing.md describes the steps. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Client, PASSWORD } from '../support/client.js';
import { Repo, scratch } from '../support/git.js';
import { startWiki } from '../support/wiki.js';

const ACCOUNTS = { ada: 'editor', rev: 'reviewer', root: 'admin' };

/** A step that gives a page goes on to it. */
const STEPS = {
  open: ({ client }, path) => client.open(path),
  follow({ client, page }, label) {
    const link = page.all('a').find((one) => one.textContent.trim() === label);
    expect(link, `a link “${label}”`).toBeDefined();
    return client.open(new URL(link.getAttribute('href'), page.url).href);
  },
  fill: ({ typed }, name, value) => void Object.assign(typed, { [name]: value }),
  press(state, label) {
    const { client, page, typed } = state;
    state.typed = {};
    return client.submit(page, label, typed);
  },
  async 'sign in as'(state, name) {
    if (!state.wiki.accounts.find(name)) await state.wiki.accounts.add(name, { role: ACCOUNTS[name] }, PASSWORD);
    state.client = new Client(state.client.url);
    return state.client.signIn(name);
  },
  'expect title': ({ page }, title) => void expect(page.texts('h1')).toEqual([title]),
  'expect url': ({ page, client }, path) => void expect(page.url.slice(client.url.length)).toBe(path),
  'expect text': ({ page }, text) => void expect(page.main).toContain(text),
  'expect no text': ({ page }, text) => void expect(page.main).not.toContain(text),
  'expect field': ({ page }, name, value) => void expect(page.field(name)).toBe(value),
};

const scripts = readdirSync(import.meta.dirname).filter((file) => file.endsWith('.txt'));

test.each(scripts)('%s', async (script) => {
  const { wiki, anonymous } = await startWiki({ repo: new Repo(scratch()) });
  const state = { wiki, client: anonymous, typed: {} };
  for (const [at, line] of readFileSync(new URL(script, import.meta.url), 'utf8')
    .split('\n')
    .entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    try {
      const values = line.match(/"(?:\\.|[^"\\])*"/g).map((quoted) => JSON.parse(quoted));
      state.page = (await STEPS[line.slice(0, line.indexOf('"')).trim()](state, ...values)) ?? state.page;
    } catch (error) {
      throw new Error(`${script}:${at + 1}: ${line}\n${error.message}`, { cause: error });
    }
  }
});
