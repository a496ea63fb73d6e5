import { expect, test } from 'vitest';
import { parse, Refusal, write } from '../../src/index.js';
import { run } from '../support/git.js';
import { blocksIn, userModule } from '../support/library.js';

test('the manual’s program on the document tree prints what the manual says', async () => {
  const { stdout, stderr } = await run(process.execPath, [userModule(blocksIn('library.md', 'js')[0])]);
  expect([stderr, stdout.trimEnd()]).toEqual(['', blocksIn('library.md', 'text')[0].trimEnd()]);
});

test('a tree is plain data that carries its front matter through any format', () => {
  const tree = parse('\ufeff---\r\ntitle: Nile\r\nlength: 6650\r\n---\r\nA *river*.\r\n', 'md');
  const copy = JSON.parse(JSON.stringify(tree));
  expect(write(copy, 'markdown')).toEqual({ text: '---\ntitle: Nile\nlength: 6650\n---\nA *river*.\n', losses: [] });
  expect(write(copy, 'creole')).toEqual({
    text: '---\ntitle: Nile\nlength: 6650\n---\nA //river//.\n',
    losses: [{ line: 1, message: 'creole cannot express front matter (title, length)' }],
  });
  expect(copy).toEqual(tree);
});

test('bad front matter is a warning, and an unknown format is refused with the known ones', () => {
  expect(parse('---\ntags: [a\n---\nText', 'markdown').warnings).toMatchObject([{ line: 2 }]);
  expect(() => parse('x', 'text')).toThrow(/cannot read “text”. It reads: markdown/);
  expect(() => write(parse('x', 'markdown'), 'nope')).toThrow(Refusal);
});
