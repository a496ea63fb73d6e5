/**
 * Takes steps against a running wiki. A step is data, so that each release keeps the ones that it was recorded with.
 *
 * - `request` is a method and an address, with at most one body: `json`, `form`, or `files` (with a `form`).
 * - `as` is an account, which sends its token unless it goes on with `by cookie`, `by password`, `by basic` or `by proxy`.
 * - `keep` maps names to patterns. What each finds in the answer is `{{$name}}` in later steps.
 * - `git` is a command to run in the folder `in`, after `files` are written there.
 */
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, PASSWORD } from '../../support/client.js';
import { summarize } from './summary.js';
import { bytesOf } from './workspace.js';

/** Waits for a function to give something. */
export async function until(look) {
  for (const start = performance.now(); performance.now() - start < 30_000; await sleep(25)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Waited in vain for ${look}`);
}

export const whenReady = (url) => until(async () => (await new Client(url).get('status')).ready);

/** The name under which browsers hold the sign-in to the wiki in this place. A new name would sign everyone out. */
const cookieName = (space) =>
  `sheaf_${createHash('sha256').update(space.path('wiki/.git/sheaf')).digest('hex').slice(0, 8)}`;

class Visitor extends Client {
  constructor(space, url, as) {
    super(url);
    this.space = space;
    const [name, way = 'token'] = as?.split(' by ') ?? [];
    const held = (what) => space.fill(`{{$${name} ${what}}}`);
    const basic = (secret) => `Basic ${Buffer.from(`${name}:${secret}`).toString('base64')}`;
    if (way === 'cookie') this.cookies.set(cookieName(space), held('cookie'));
    else if (way === 'password') this.headers.authorization = basic(PASSWORD);
    else if (way === 'basic') this.headers.authorization = basic(held('token'));
    else if (way === 'proxy') this.headers['x-remote-user'] = name;
    else if (name) this.token = held('token');
  }

  async request(path, options) {
    const answer = await super.request(path, options);
    const { origin, pathname, searchParams } = new URL(answer.url);
    const sent = { method: options?.method ?? 'GET', path: pathname, action: searchParams.get('action') };
    if (origin === new URL(this.url).origin)
      this.space.sent.push({ ...sent, status: answer.status, location: answer.location });
    return answer;
  }
}

function bodyOf({ json, form, files }) {
  if (json) return new Blob([JSON.stringify(json)], { type: 'application/json' });
  if (!files) return form && new URLSearchParams(form);
  const body = new FormData();
  for (const [name, value] of Object.entries(form ?? {})) body.append(name, value);
  for (const [name, content] of Object.entries(files)) body.append('file', new File([bytesOf(content)], name));
  return body;
}

async function request(space, url, step) {
  const [method, path] = step.request.split(/ (.*)/);
  const visitor = new Visitor(space, url, step.as);
  const needsCsrf = step.form && step.as?.endsWith(' by cookie');
  const csrf = needsCsrf && (await visitor.request('/profile')).attributes('[name=csrf]', 'value')[0];
  const body = bodyOf(csrf ? { ...step, form: { ...step.form, csrf } } : step);
  const answer = await visitor[step.follow ? 'open' : 'request'](path, { method, body, headers: step.headers });
  const session = visitor.cookies.get(cookieName(space));
  for (const [name, pattern] of Object.entries(step.keep ?? {})) {
    const value = pattern === 'cookie' ? session : new RegExp(pattern).exec(answer.text)?.[1];
    if (value) space.keep(name, value);
  }
  return summarize(answer, step.only);
}

export function runGit(space, step) {
  space.write(step.files ?? {}, step.in);
  try {
    return { status: 0, text: space.git(step.in ?? '', step.git) };
  } catch (error) {
    return { status: error.status, text: String(error.stdout) };
  }
}

/** A step that cannot be taken has its error for an answer, so that it fails alone. */
export async function takeSteps(space, url, steps) {
  const answers = [];
  for (const { answer: _recorded, ...written } of steps) {
    try {
      const step = space.fill(written);
      answers.push(space.mask(step.git ? runGit(space, step) : await request(space, url, step)));
    } catch (error) {
      answers.push({ error: error.message });
    }
  }
  return answers;
}
