/**
 * Cuts the components out of a page before Markdown is parsed, as Hugo does. Each leaves a placeholder, and its content
 * becomes a section of its own, so tags need not follow the indentation of the lists and quotes around them.
 */
import { findDefinition } from './table.js';
import type { Component, Dialect, Tag } from './types.js';

/** The object replacement character. It is punctuation to the rules of emphasis, as the brackets of a tag are. */
export const DELIMITER = '\ufffc';
export const PLACEHOLDER = /\ufffc(\d+)\ufffc/g;
/** Deeper components stay text. */
const MAX_DEPTH = 30;

export interface Section {
  /** The component whose content this is. The page's own text has none. */
  component?: Component;
  text: string;
  /** For each line of the text, its line in the source. */
  lines: number[];
}

export interface Extracted {
  /** By the number in their placeholder. */
  components: Component[];
  /** The page's own text is first. */
  sections: Section[];
}

/** Maps each opening tag to its closing tag, which closes the nearest open tag of its name. */
function pairTags(tags: Tag[]): Map<Tag, Tag> {
  const closers = new Map<Tag, Tag>();
  const stack: Tag[] = [];
  const counts = new Map<string, number>();
  const count = (name: string, change: number): unknown => counts.set(name, (counts.get(name) ?? 0) + change);
  for (const tag of tags) {
    if (tag.kind === 'open') {
      stack.push(tag);
      count(tag.name, 1);
    }
    if (tag.kind !== 'close' || !counts.get(tag.name)) continue;
    for (let opener = stack.pop(); opener; opener = stack.pop()) {
      count(opener.name, -1);
      if (opener.name !== tag.name) continue;
      closers.set(opener, tag);
      break;
    }
  }
  return closers;
}

const indentOf = (line: string): number => line.search(/[^ \t]/);

/** Removes the markers of `quotes` enclosing quotes, and the common indentation. The first line follows the tag. */
function dedent(content: string, quotes: number): string {
  const [first = '', ...rest] = content.split('\n');
  const markers = quotes > 0 && new RegExp(`^(?:[ \\t]*>){1,${quotes}}`);
  const lines = markers ? rest.map((line) => line.replace(markers, '')) : rest;
  const indents = lines.map(indentOf).filter((indent) => indent >= 0);
  const least = indents.reduce((one, other) => Math.min(one, other), content.length);
  return [first.trimStart(), ...lines.map((line) => line.slice(least))].join('\n');
}

export function extractComponents(source: string, tags: Tag[], { isJsx }: Dialect): Extracted {
  const closers = pairTags(tags);
  const paired = new Set(closers.values());
  const components: Component[] = [];
  const page: Section = { text: '', lines: [1] };
  const sections = [page];
  const open: { section: Section; component: Component; quotes: number }[] = [];
  let [offset, line, lineStart, nextBreak] = [0, 1, 0, source.indexOf('\n')];

  /** Moves to `end`, and adds the text on the way to `section`. */
  function advance(end: number, section?: Section): void {
    if (section) section.text += source.slice(offset, end);
    for (; nextBreak >= 0 && nextBreak < end; nextBreak = source.indexOf('\n', lineStart)) {
      lineStart = nextBreak + 1;
      line++;
      section?.lines.push(line);
    }
    offset = end;
  }

  function addComponent(tag: Tag, section: Section): void {
    const closer = closers.get(tag);
    const end = (closer ?? tag).end;
    const before = source.slice(lineStart, Math.min(tag.start, lineStart + 200));
    const margin = /^(?:[ \t>]|[-*+] |\d+[.)] )*/.exec(before)?.[0] ?? '';
    const component: Component = {
      tag,
      definition: tag.definition ?? findDefinition(tag.name, isJsx),
      parent: section.component,
      end,
      line,
      content: '',
      isMultiline: false,
      standsAlone: lineStart + margin.length === tag.start && /^[ \t]*(?:\n|$)/.test(source.slice(end, end + 80)),
    };
    section.text += DELIMITER + (components.push(component) - 1) + DELIMITER;
    advance(tag.end);
    if (!closer) return;
    open.push({ section: { component, text: '', lines: [line] }, component, quotes: margin.split('>').length - 1 });
  }

  for (const tag of tags) {
    const current = open.at(-1);
    const section = current?.section ?? page;
    advance(tag.start, section);
    if (current?.component.end === tag.end) {
      const { component, quotes } = current;
      component.isMultiline = section.lines.length > 1;
      if (component.isMultiline) section.text = dedent(section.text, quotes);
      component.content = section.text;
      if (section.text !== '') sections.push(section);
      open.pop();
      advance(tag.end);
      continue;
    }
    const isText = closers.has(tag) ? open.length >= MAX_DEPTH : paired.has(tag) || (isJsx && tag.kind !== 'leaf');
    if (!isText) addComponent(tag, section);
  }
  advance(source.length, page);
  return { components, sections };
}
