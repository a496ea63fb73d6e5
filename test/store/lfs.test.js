import { createHash, randomBytes } from 'node:crypto';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { Repo, run, scratch } from '../support/git.js';
import { sheaf } from '../support/process.js';
import { lacks } from '../support/programs.js';
import { pathOf, startWiki, upload, wikiFiles } from '../support/wiki.js';

const ATTRIBUTES = '*.png filter=lfs diff=lfs merge=lfs -text\n';
const MAP = 'pages/ni/Nile/map.png';
const sha256 = (content) => createHash('sha256').update(content).digest('hex');
const objectPath = (repo, oid) => repo.path(`.git/lfs/objects/${oid.slice(0, 2)}/${oid.slice(2, 4)}/${oid}`);
const batch = (client, operation, ...contents) =>
  client.request('/wiki.git/info/lfs/objects/batch', {
    method: 'POST',
    headers: { 'content-type': 'application/vnd.git-lfs+json' },
    body: JSON.stringify({ operation, objects: contents.map((one) => ({ oid: sha256(one), size: one.length })) }),
  });

async function start(settings = '', files = {}) {
  const picture = randomBytes(5000);
  const pages = wikiFiles({ Nile: '![](Nile/map.png)\n' }, settings);
  const started = await startWiki({ files: { '.gitattributes': ATTRIBUTES, ...pages, [MAP]: picture, ...files } });
  return { ...started, picture };
}

describe.skipIf(lacks('git-lfs'))('Git LFS', () => {
  // As `git lfs install` leaves a machine.
  beforeAll(() => {
    const settings = { process: 'git-lfs filter-process', required: 'true' };
    vi.stubEnv('GIT_CONFIG_COUNT', '2');
    for (const [at, [key, value]] of Object.entries(settings).entries()) {
      vi.stubEnv(`GIT_CONFIG_KEY_${at}`, `filter.lfs.${key}`);
      vi.stubEnv(`GIT_CONFIG_VALUE_${at}`, value);
    }
  });
  afterAll(() => vi.unstubAllEnvs());

  test('files show, move, upload and keep their history', async () => {
    const { repo, as, anonymous, picture, wiki } = await start();
    const ed = await as('ed');
    expect((await anonymous.request(`/files/${MAP}`)).bytes).toEqual(picture);
    const part = await anonymous.request(`/files/${MAP}`, { headers: { range: 'bytes=10-19' } });
    expect([part.status, part.bytes, wiki.fullIndex.catalog.file(MAP).size]).toEqual([
      206,
      picture.subarray(10, 20),
      5000,
    ]);

    const newer = randomBytes(6000);
    await upload(ed, 'Nile', 'map.png', newer, 'files');
    await ed.api('POST', 'rename/Nile', { to: 'River' });
    const moved = 'pages/ri/River/map.png';
    expect(await repo.git('show', `HEAD:${moved}`)).toContain(`oid sha256:${sha256(newer)}\nsize 6000`);
    expect(readFileSync(repo.path(moved))).toEqual(newer);
    expect((await anonymous.request(`/files/${moved}?version=1`)).bytes).toEqual(picture);
    expect([await repo.git('status', '--porcelain'), await repo.git('lfs', 'fsck')]).toEqual(['', 'Git LFS fsck OK']);
  });

  test('the real client fetches and pushes objects, within the size limit', async () => {
    const { clone, anonymous, picture, url } = await start('limits: { attachment: 10 KB }\n');
    expect(readFileSync((await Repo.clone(`${url}/wiki.git`)).path(MAP))).toEqual(picture);
    const ed = await clone('ed');
    const pushed = randomBytes(7000);
    await ed.commit({ 'pages/ni/Nile/delta.png': pushed });
    await ed.git('push');
    expect((await anonymous.request('/files/pages/ni/Nile/delta.png')).bytes).toEqual(pushed);

    await ed.commit({ 'pages/ni/Nile/large.png': randomBytes(20_000) });
    for (const options of [[], ['--no-verify']]) {
      const { status, stdout, stderr } = await ed.attempt('push', ...options);
      expect([status, stdout + stderr]).toEqual([1, expect.stringContaining('An attachment is limited to 10 KB')]);
    }
  });

  test('an object is sent only to those who may read its page', async () => {
    const plan = randomBytes(3000);
    const { as, anonymous, picture, repo } = await start('access:\n  - { pages: "Board/**", read: "@board" }\n', {
      [pathOf('Board/Plan')]: 'x',
      'pages/bo/Board/Plan/plan.png': plan,
    });
    const [ed, member] = [await as('ed'), await as('member', 'editor', ['board'])];
    const fetched = (client, content) => client.request(`/wiki.git/info/lfs/objects/${sha256(content)}`);
    const outcomes = async (client) =>
      (await batch(client, 'download', picture, plan, 'never stored')).json.objects.map(({ error }) => error?.code);
    expect([await outcomes(member), await outcomes(ed)]).toEqual([
      [undefined, undefined, 404],
      [undefined, 404, 404],
    ]);
    expect([(await fetched(member, plan)).bytes, (await fetched(anonymous, picture)).bytes]).toEqual([plan, picture]);
    expect([(await fetched(ed, plan)).status, (await fetched(anonymous, plan)).status]).toEqual([404, 401]);
    expect((await batch(ed, 'upload', plan)).status).toBe(403);

    const pointer = `${await repo.git('show', 'HEAD:pages/bo/Board/Plan/plan.png')}\n`;
    expect((await upload(ed, 'Nile', 'stolen.png', pointer)).json.error.message).toContain('only a Git LFS pointer');
    expect((await ed.put('Stolen', { text: pointer })).status).toBe(400);
  });

  test('an upload needs the right to change something, its true hash, and to fit', async () => {
    const { as, anonymous, wiki } = await start('limits: { attachment: 10 KB }\n');
    const put = async (client, body, oid = sha256(body)) =>
      (await client.request(`/wiki.git/info/lfs/objects/${oid}`, { method: 'PUT', body })).status;
    const [ed, rita] = [await as('ed'), await as('rita', 'reader')];
    const refused = [
      await put(anonymous, 'a'),
      await put(rita, 'a'),
      await put(ed, 'b', sha256('a')),
      await put(ed, 'c'.repeat(20_000)),
      await put(ed, 'a', '..%2F..%2Fconfig'),
    ];
    expect([refused, wiki.repository.blobs.lfs.sizeOf(sha256('a'))]).toEqual([[401, 403, 400, 413, 404], undefined]);
    expect([await put(ed, 'a'), wiki.repository.blobs.lfs.sizeOf(sha256('a'))]).toEqual([200, 1]);
  });

  test('a missing object is named, and breaks nothing else', async () => {
    const { repo, anonymous, picture } = await start();
    rmSync(objectPath(repo, sha256(picture)));
    const answer = await anonymous.request(`/files/${MAP}`);
    expect([answer.status, answer.main]).toEqual([404, expect.stringContaining(`${sha256(picture)} is missing`)]);
    expect((await anonymous.page('Nile')).status).toBe(200);
    const bare = await Repo.clone(repo.directory, '--bare');
    expect((await sheaf(['check', '--wiki', bare.directory])).stdout).toContain(`${sha256(picture)} is missing`);
    const exported = await sheaf(['export', 'html', '--wiki', bare.directory, '--out', join(scratch(), 'site')]);
    expect([exported.status, exported.stdout + exported.stderr]).toEqual([0, expect.stringContaining('is missing')]);
  });

  test('a mirror carries the objects', async () => {
    const { url, as, picture } = await start();
    const folder = join(scratch(), 'mirror');
    const mirror = await startWiki({ repo: new Repo(folder), options: { mirror: `${url}/wiki.git` } });
    expect(readFileSync(join(folder, MAP))).toEqual(picture);
    const newer = randomBytes(4000);
    await upload(await as('ed'), 'Nile', 'new.png', newer);
    mirror.wiki.upstream.refresh();
    await expect.poll(() => mirror.wiki.fullIndex.catalog.file('pages/ni/Nile/new.png')).toBeTruthy();
    expect((await mirror.anonymous.request('/files/pages/ni/Nile/new.png')).bytes).toEqual(newer);
  });

  test('an object that the primary lacks keeps neither pages nor other objects from a mirror', async () => {
    const { url, as, repo, picture } = await start();
    const newer = randomBytes(100);
    await upload(await as('ed'), 'Nile', 'map.png', newer, 'files');
    rmSync(objectPath(repo, sha256(picture)));
    const mirror = await startWiki({ repo: new Repo(scratch()), options: { mirror: `${url}/wiki.git` } });
    await expect.poll(async () => (await mirror.anonymous.get('status')).upstream.ok).toBe(true);
    expect((await mirror.anonymous.request(`/files/${MAP}`)).bytes).toEqual(newer);
    expect((await (await mirror.as('root', 'admin')).request('/admin')).main).toContain('failed to fetch some objects');
  });

  test('a sync carries the objects both ways', async () => {
    const hub = await start('sync: { remote: origin, seconds: 1 }\n');
    const [here, there] = [randomBytes(2000), randomBytes(2100)];
    const spoke = await startWiki({ repo: await hub.clone('spoke', 'admin') });
    await upload(await spoke.as('ed'), 'Nile', 'here.png', here);
    await upload(await hub.as('ed'), 'Nile', 'there.png', there);
    const bytesAt = async ({ anonymous }, name) =>
      (await anonymous.request(`/files/pages/ni/Nile/${name}`)).bytes.equals(
        { 'here.png': here, 'there.png': there }[name],
      );
    await expect
      .poll(async () => [await bytesAt(hub, 'here.png'), await bytesAt(spoke, 'there.png')])
      .toEqual([true, true]);
  });

  test('the backup recipe in the manual restores every version', async () => {
    const { repo, as, stop, picture } = await start();
    const newer = randomBytes(100);
    await upload(await as('ed'), 'Nile', 'map.png', newer, 'files');
    await stop();
    const [home, manual] = [scratch(), readFileSync(new URL('../../docs/backup.md', import.meta.url), 'utf8')];
    const [backUp, restore] = [...manual.matchAll(/```sh\n([^`]+)```/g)].map(([, script]) => script);
    cpSync(repo.directory, join(home, 'wiki'), { recursive: true });
    expect(await run('sh', ['-ec', `${backUp}rm -r wiki\n${restore}`], { cwd: home })).toMatchObject({ status: 0 });
    const restored = await startWiki({ repo: new Repo(join(home, 'wiki')) });
    expect((await restored.anonymous.request(`/files/${MAP}?version=1`)).bytes).toEqual(picture);
    expect(readFileSync(restored.repo.path(MAP))).toEqual(newer);
  });

  test('a file whose only copy is the one on disk survives a rename', async () => {
    const { repo, as, picture } = await start();
    rmSync(objectPath(repo, sha256(picture)));
    await (await as('ed')).api('POST', 'rename/Nile', { to: 'River' });
    expect(readFileSync(repo.path('pages/ri/River/map.png'))).toEqual(picture);
  });

  test('a bare clone serves every version, and takes uploads', async () => {
    const { url, as, picture } = await start();
    await upload(await as('ed'), 'Nile', 'map.png', randomBytes(100), 'files');
    const backup = await Repo.clone(`${url}/wiki.git`, '--mirror');
    await backup.git('lfs', 'fetch', '--all');
    const restored = await startWiki({ repo: backup });
    expect((await restored.anonymous.request(`/files/${MAP}?version=1`)).bytes).toEqual(picture);
    await upload(await restored.as('ed'), 'Nile', 'more.png', 'more');
    expect(await backup.git('show', 'HEAD:pages/ni/Nile/more.png')).toContain(sha256('more'));
  });
});
