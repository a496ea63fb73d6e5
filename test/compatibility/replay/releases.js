/** The folders of recorded releases, and how a fixture is put back on the disk. */
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Workspace } from './workspace.js';

export const RELEASES = fileURLToPath(new URL('..', import.meta.url));
export const CURRENT_BUILD = join(RELEASES, '../..');

export class Release {
  static all() {
    const names = readdirSync(RELEASES).filter((name) => existsSync(join(RELEASES, name, 'fixture')));
    if (names.length === 0) throw new Error('No release is recorded');
    return names.map((name) => new Release(join(RELEASES, name), name));
  }

  constructor(folder, name) {
    this.folder = folder;
    this.name = name;
    /** The time to replay at, the refs, and what users hold: passwords, tokens, cookies and links. */
    this.facts = JSON.parse(readFileSync(join(folder, 'fixture/facts.json'), 'utf8'));
  }

  /** The recorded steps of one part, each with its answer. */
  steps(part) {
    const lines = readFileSync(join(this.folder, `${part}.jsonl`), 'utf8');
    return lines
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
  }

  /** A workspace whose folder `wiki` is as the release left it. `issuer` is where its sign-in provider is now. */
  restore(build, issuer = this.facts.issuer) {
    const { time, values } = this.facts;
    const space = Workspace.create(build, time);
    Object.assign(space.values, values);
    space.git('', ['init', '--quiet', '--template=', 'wiki']);
    const input = readFileSync(join(this.folder, 'fixture/repository.fast-export'));
    space.git('wiki', ['fast-import', '--quiet'], { input });
    cpSync(join(this.folder, 'fixture/git'), space.path('wiki/.git'), { recursive: true });
    space.git('wiki', ['reset', '--quiet', '--hard']);
    space.objects = space.git('wiki', ['cat-file', '--batch-all-objects', '--batch-check=%(objectname)']).split('\n');

    // An account from a provider is known by the provider's address, whose port is different in each run.
    for (const path of filesIn(space.path('wiki/.git/sheaf'))) {
      const text = readFileSync(path, 'latin1');
      if (text.includes(this.facts.issuer)) writeFileSync(path, text.replaceAll(this.facts.issuer, issuer), 'latin1');
    }
    return space;
  }
}

export const refsOf = (space) =>
  space.git('wiki', ['for-each-ref', '--format=%(objectname) %(refname)']).trimEnd().split('\n');

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
