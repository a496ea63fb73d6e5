/** Parses a dump's XML as a series of small trees, so that only a few revisions are in memory at once. */
import { SaxesParser } from 'saxes';
import { Refusal } from '../../../pages/refusal.js';

export interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Element[];
}

/** A `siteinfo`, `revision` or `upload`. The parent of the last two is their page, with its other elements. */
export interface DumpEntry {
  element: Element;
  parent: Element;
}

const ENTRY_PATHS = new Set(['mediawiki siteinfo', 'page revision', 'page upload']);

export const findChild = (element: Element | undefined, name: string): Element | undefined =>
  element?.children.find((child) => child.name === name);

/** Returns the trimmed text of the first child with this name, or `''` if there is none. */
export const childText = (element: Element | undefined, name: string): string =>
  findChild(element, name)?.text.trim() ?? '';

class DumpReader {
  readonly entries: DumpEntry[] = [];
  private readonly parser = new SaxesParser();
  private readonly openElements: Element[] = [];
  private hasRoot = false;
  private lastTitle = '';

  constructor(private readonly file: string) {
    const addText = (text: string): void => {
      const element = this.openElements.at(-1);
      if (element && element.children.length === 0 && this.openElements.length > 1) element.text += text;
    };
    this.parser.on('text', addText);
    this.parser.on('cdata', addText);
    this.parser.on('opentag', ({ name, attributes }) =>
      this.openElement(name.slice(name.indexOf(':') + 1), attributes),
    );
    this.parser.on('closetag', () => this.closeElement());
  }

  write(text: string): void {
    this.parser.write(this.parser.position === 0 ? text.trimStart() : text);
  }

  end(): void {
    if (this.openElements.length > 0) throw new Error('it is cut short');
    this.parser.close();
  }

  toRefusal(error: Error): Refusal {
    const { file, lastTitle: page } = this;
    const values = { file, page, line: this.parser.line, reason: error.message.replace(/^\d+:\d+: |\.$/g, '') };
    if (!this.hasRoot)
      return new Refusal('invalid', '{file} cannot be read as a MediaWiki XML dump: {reason}.', values);
    if (!page) return new Refusal('invalid', '{file} breaks at line {line}, before its first page: {reason}.', values);
    return childText(this.openElements[1], 'title')
      ? new Refusal('invalid', '{file} breaks at line {line}, in the page “{page}”: {reason}.', values)
      : new Refusal('invalid', '{file} breaks at line {line}, after the page “{page}”: {reason}.', values);
  }

  private openElement(name: string, attributes: Element['attributes']): void {
    if (!this.hasRoot && name !== 'mediawiki') throw new Error(`it starts with <${name}>, not <mediawiki>`);
    this.hasRoot = true;
    this.openElements.push({ name, attributes, text: '', children: [] });
  }

  private closeElement(): void {
    const element = this.openElements.pop() as Element;
    const parent = this.openElements.at(-1);
    if (!parent) return;
    if (element.name === 'title' && parent.name === 'page') this.lastTitle = element.text;
    if (ENTRY_PATHS.has(`${parent.name} ${element.name}`)) this.entries.push({ element, parent });
    else if (this.openElements.length > 1) parent.children.push(element);
  }
}

/** Yields a dump's entries in order. Throws a `Refusal` that locates the problem if the XML is invalid or truncated. */
export async function* parseDump(file: string, texts: AsyncIterable<string>): AsyncGenerator<DumpEntry> {
  const reader = new DumpReader(file);
  try {
    for await (const text of texts) {
      reader.write(text);
      yield* reader.entries.splice(0);
    }
    reader.end();
  } catch (error) {
    throw error instanceof Refusal ? error : reader.toRefusal(error as Error);
  }
}
