/** The tests that every markup gets. */
import { readFileSync } from 'node:fs';
import { createContext, Script } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readMarkdown } from '../../src/markup/readers/markdown/index.js';
import { textOf } from '../../src/markup/walk.js';
import { writeHtml } from '../../src/markup/writers/html.js';
import { splitFrontMatter } from '../../src/pages/front-matter.js';
import { essenceOf, markSoup, treesWith } from './trees.js';

const RUNS = { seed: 1, numRuns: Number(process.env.RUNS ?? 300) };
const EVERYTHING =
  `strong emphasis delete underline superscript subscript inlineCode inlineMath link wikiLink image plugin break label inWord
  heading thematicBreak code lang blockquote list nestedList definitionList table header align colSpan rowSpan`.split(
    /\s+/,
  );

const [CALL, CONTEXT] = [new Script('task()'), createContext()];

/** Fails on a hang, which a test's own timeout cannot, since that waits for the code to yield. */
export const withDeadline = (task, seconds = 10) =>
  CALL.runInContext(Object.assign(CONTEXT, { task }), { timeout: seconds * 1000 });

/** Reads test/markup/fixtures/NAME.txt: `@@@ title` starts a case, and `@@ label` each of its parts. */
export function fixtures(name) {
  const file = readFileSync(new URL(`../markup/fixtures/${name}.txt`, import.meta.url), 'utf8');
  return file
    .split(/^@@@ /m)
    .slice(1)
    .map((source) => {
      const [title, ...parts] = source.split(/^@@ /m);
      const labelled = parts.map((part) => [
        part.slice(0, part.indexOf('\n')),
        part.slice(part.indexOf('\n') + 1).trimEnd(),
      ]);
      return { title: title.trim(), ...Object.fromEntries(labelled) };
    });
}

const remarks = (list = []) => list.map(({ line, message }) => `${line}: ${message}`).join('\n');

/** Cases with `source` and `html`, and if there are any, `meta` (as JSON) and `warnings`. */
export function checkReader(name, read, { options } = {}) {
  test.each(fixtures(name).filter(({ source }) => source !== undefined))(
    `${name} reads $title`,
    ({ source, html, meta = '{}', warnings = '' }) => {
      const page = splitFrontMatter(`${source}\n`);
      const tree = read(page.body, { meta: page.meta, ...options });
      expect(writeHtml(tree).trimEnd()).toBe(html);
      expect([tree.meta ?? {}, remarks(tree.warnings)]).toEqual([JSON.parse(meta), warnings]);
    },
  );

  test(`${name} reads any text, and keeps a word that stands apart before it`, () => {
    fc.assert(
      fc.property(
        markSoup,
        (soup) =>
          void expect(writeHtml(withDeadline(() => read(`needle\n\n${soup}`, { ...options })))).toContain('needle'),
      ),
      RUNS,
    );
  });
}

/**
 * Cases with `markdown` and `written`, and if there are any, `losses`. With a reader, trees of the `features` that
 * the markup can express must come back as they were.
 */
export function checkWriter(name, write, { read, features } = {}) {
  test.each(fixtures(name).filter(({ written }) => written !== undefined))(
    `${name} writes $title`,
    ({ markdown, written, losses = '' }) => {
      const result = write(readMarkdown(`${markdown}\n`), {});
      expect([result.text.trimEnd(), remarks(result.losses)]).toEqual([written, losses]);
    },
  );

  test(`${name} writes any tree without changing it or dropping a word`, () => {
    const keepsWords = (tree) => {
      const copy = structuredClone(tree);
      const { text } = write(tree, {});
      for (const word of textOf(tree).match(/word|alpha|beta|between|中/g) ?? []) expect(text).toContain(word);
      expect(structuredClone(tree)).toEqual(copy);
    };
    fc.assert(fc.property(treesWith(EVERYTHING), keepsWords), RUNS);
  });

  if (!read) return;
  test(`${name} reads back the tree that it wrote`, () => {
    const comesBack = (tree) => {
      const { text, losses } = write(tree, {});
      expect({ tree: essenceOf(read(text, {})), losses }, text).toEqual({ tree: essenceOf(tree), losses: [] });
    };
    fc.assert(fc.property(treesWith(features), comesBack), RUNS);
  });
}
