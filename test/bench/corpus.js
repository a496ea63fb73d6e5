/** Seeded wikis: pages of about 3 KB, with Zipf-distributed words and ten links each. */
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';

const VOCABULARY = 60_000;

/** Numbers from 0 up to 1, by xorshift. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

const SYLLABLES = [...'bdfgklmnprstvz'].flatMap((consonant) =>
  ['a', 'e', 'i', 'o', 'u', 'an', 'or', 'el'].map((rest) => consonant + rest),
);

/** The word of each rank. Common words are short, and none is too short for DokuWiki to index. */
export const WORDS = Array.from({ length: VOCABULARY }, (_, rank) => {
  const base = SYLLABLES.length;
  const digits = rank < 3000 ? 2 : 3;
  const number = (rank * 7919) % base ** digits;
  return Array.from({ length: digits }, (_, place) => SYLLABLES[Math.floor(number / base ** place) % base]).join('');
});

const byZipf = (list, random) => list[Math.floor((list.length + 1) ** random()) - 1];
const capital = (text) => text[0].toUpperCase() + text.slice(1);

const MARKDOWN = {
  heading: (text) => `## ${text}`,
  bullet: '- ',
  link: (name) => `[[${name}]]`,
  header: (tag) => `---\ntags: [${tag}]\n---\n`,
};
export const STYLES = {
  sharded: { ...MARKDOWN, path: (name) => `pages/${name.slice(0, 2).toLowerCase()}/${name}.md` },
  flat: { ...MARKDOWN, path: (name) => `${name}.md` },
  gitit: {
    ...MARKDOWN,
    path: (name) => `${name}.page`,
    link: (name) => `[${name}]()`,
    header: (tag) => `---\ncategories: ${tag}\n...\n\n`,
  },
  dokuwiki: {
    ...MARKDOWN,
    path: (name) => name.toLowerCase().replace(' ', '_'),
    heading: (text) => `===== ${text} =====`,
    bullet: '  * ',
    header: () => '',
  },
  mediawiki: { ...MARKDOWN, heading: (text) => `== ${text} ==`, bullet: '* ', header: () => '' },
};

export class Corpus {
  /** Each page has two commits on average, and the page Busy has one in twenty. */
  constructor(pageCount, editCount = 2 * pageCount) {
    const random = seeded(0);
    const any = () => WORDS[Math.floor(random() * VOCABULARY)];
    const names = new Set(['Home', 'Busy']);
    while (names.size < pageCount) names.add(`${capital(any())} ${any()}`);
    this.names = [...names];
    this.edits = Array.from({ length: editCount }, (_, at) => (at % 20 === 0 ? 1 : Math.floor(random() * pageCount)));
    /** The number of each page's last edit, or 0. */
    this.latest = Array(pageCount).fill(0);
    for (const [at, page] of this.edits.entries()) this.latest[page] = at + 1;
  }

  text(page, style, edit = this.latest[page]) {
    const random = seeded(page);
    const words = (count, source = random) => Array.from({ length: count }, () => byZipf(WORDS, source)).join(' ');
    const link = () => style.link(byZipf(this.names, random));
    const sections = Array.from({ length: 5 }, () => [
      style.heading(capital(words(3))),
      `${capital(words(24))} ${link()} ${words(20)} **${words(2)}** ${words(24)}.`,
      [words(6), link(), words(6)].map((item) => style.bullet + item).join('\n'),
    ]);
    return `${style.header(`tag${page % 200}`)}${sections.flat().join('\n\n')}\n\nEdit ${edit} of page${page}: ${words(8, seeded(page + edit))}.\n`;
  }

  /** Makes the repository, unless an earlier run has. `imageBytes` of pictures go into its history. */
  async repository(directory, style, { imageBytes = 0 } = {}) {
    if (existsSync(directory)) return directory;
    const unfinished = `${directory}.unfinished`;
    rmSync(unfinished, { recursive: true, force: true });
    mkdirSync(unfinished, { recursive: true });
    const git = (...args) => execFileSync('git', args, { cwd: unfinished });
    git('init', '-q', '-b', 'main');
    const importer = spawn('git', ['fast-import', '--quiet'], {
      cwd: unfinished,
      stdio: ['pipe', 'inherit', 'inherit'],
    });
    const send = async (bytes) => importer.stdin.write(bytes) || once(importer.stdin, 'drain');
    const data = (content) =>
      send(Buffer.concat([`data ${Buffer.byteLength(content)}\n`, content, '\n'].map((part) => Buffer.from(part))));
    let commits = 0;
    async function commit(message, files) {
      await send(
        `commit refs/heads/main\ncommitter Author ${commits % 50} <author@example.org> ${1.6e9 + 300 * commits++} +0000\n`,
      );
      await data(message);
      for (const [path, content] of files) {
        await send(`M 100644 inline ${path}\n`);
        await data(content());
      }
    }

    const file = (page, edit) => [style.path(this.names[page]), () => this.text(page, style, edit)];
    const settings = style === STYLES.sharded ? [['wiki.yaml', () => 'format: 1\nlayout: sharded\nhome: Home\n']] : [];
    await commit('Add the pages', [...settings, ...this.names.map((_name, page) => file(page, 0))]);
    for (let at = 0; at < imageBytes / 2 ** 20; at++)
      await commit('Replace a picture', [[`pages/ho/Home/${at % 30}.jpg`, () => randomBytes(2 ** 20)]]);
    for (const [at, page] of this.edits.entries()) await commit(`Edit ${this.names[page]}`, [file(page, at + 1)]);
    importer.stdin.end();
    if ((await once(importer, 'exit'))[0] !== 0) throw new Error('git fast-import failed');
    // As after a clone or a gc, the newest version of each file is the one that is stored whole.
    git('repack', '-adfq');
    git('reset', '-q', '--hard');
    renameSync(unfinished, directory);
    return directory;
  }
}
