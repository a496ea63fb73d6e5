/** Expands the `include` nodes of other tools. A file that the reader may not read is treated as missing. */
import type { WikiFile } from '../indexes/index.js';
import { findSection, headingsOf } from '../markup/headings.js';
import type { CompositeCode, Include, Node, Root } from '../markup/tree.js';
import { isExternal } from '../markup/urls.js';
import { formatOf } from '../pages/paths.js';
import { referenceOf, splitAnchor } from '../pages/references.js';
import { readPageDocument } from '../wiki/read/documents.js';
import type { Includer } from './inclusion.js';
import type { Linker } from './links.js';
import { heading, link, paragraph, styled } from './nodes.js';
import type { RenderContext } from './render-context.js';

const missingFile = ({ url, isOptional }: Include): Node[] => (isOptional ? [] : [styled('span', 'missing', url)]);

const LINK_DEFINITION = /^ {0,3}\[[^\]^][^\]\n]{0,999}\]: *\S.*$/gm;

/** What the page that is being rendered passes on to the files that it includes. */
export interface HostContext {
  /** By how many levels its headings have been shifted. */
  headingShift: number;
  /** Markdown to append to each, so that they share their link definitions as they would as one text. */
  definitions: string;
}

export class FileInclusion {
  constructor(
    private readonly context: RenderContext,
    private readonly includer: Includer,
    private readonly linker: Linker,
    private readonly includeStack: string[],
  ) {}

  /** Returns the link definitions of a page's Markdown and of the files that it includes, or `''` if it includes none. */
  async collectDefinitions(tree: Root, source: string): Promise<string> {
    const includes = tree.children.flatMap((block) => (block.type === 'paragraph' ? block.children : [block]));
    const texts: string[] = [];
    for (const include of includes.filter((node) => node.type === 'include')) {
      const file = await this.find(include);
      // An error shows when the file is inserted.
      if (file?.format === 'markdown')
        await this.includer.readFile(file, include, []).then(
          ({ text }) => texts.push(text),
          () => {},
        );
    }
    const lines = texts.length > 0 ? [source, ...texts].flatMap((one) => one.match(LINK_DEFINITION) ?? []) : [];
    return lines.map((line) => `\n\n${line}`).join('');
  }

  /** Returns a file's blocks, read as markup and passed through `expand`. Throws a `Refusal` if it cannot be read. */
  async insert(
    include: Include,
    { headingShift, definitions }: HostContext,
    expand: (tree: Root, file: WikiFile, key: string) => Promise<Node[]>,
  ): Promise<Node[]> {
    // Nothing is fetched from other sites.
    if (!referenceOf(include)) return isExternal(include.url) ? [link(include.url, include.url)] : missingFile(include);
    const file = await this.find(include);
    if (!file) return missingFile(include);
    const { text: source, key } = await this.includer.readFile(file, include, this.includeStack);
    const format = formatOf(file.path) ?? formatOf(this.includeStack[0] ?? '') ?? 'markdown';
    const shared = format === 'markdown' ? this.includer.spend(definitions, file.name) : '';
    const { tree } = await readPageDocument(this.context.view.wiki, source + shared, format);
    const [, section] = splitAnchor(include.url);
    const title = format === 'asciidoc' && tree.meta?.title;
    if (title) tree.children.unshift(heading(2, String(title)));
    if (section) tree.children = findSection(tree, section) ?? tree.children;
    for (const one of headingsOf(tree)) one.depth = Math.max(2, Math.min(6, one.depth + headingShift));
    return expand(tree, file, key);
  }

  /** Returns a block of code with the text of its files in place, and a note for those that are missing. */
  async joinCode({ lang, children }: CompositeCode): Promise<Node[]> {
    let value = '';
    const notes: Node[] = [];
    for (const part of children) {
      if (part.type === 'text') value += part.value;
      if (part.type !== 'include') continue;
      const file = await this.find(part);
      if (file) value += (await this.includer.readFile(file, part, [])).text.replace(/\n$/, '');
      else notes.push(...missingFile(part).map((note) => paragraph(note)));
    }
    return value.trim() === '' && notes.length > 0 ? notes : [{ type: 'code', value, lang }, ...notes];
  }

  private async find(include: Include): Promise<WikiFile | undefined> {
    const reference = referenceOf(include);
    const found = reference && this.context.view.resolver.resolve(reference, this.linker.origin).file;
    if (found) await this.context.view.whenAccessKnown(found);
    return reference && this.linker.resolve(reference).file;
  }
}
