/** Builders for the constructs that many documentation tools have, each in a syntax of its own. */
import { type Alert, type AlertKind, type Alignment, type Node, type Parent, text } from '../tree.js';
import { textOf } from '../walk.js';
import { buildPluginCall } from './calls.js';
import { asParagraph } from './lists.js';
import { indexByName } from './name-table.js';

const KIND_BY_NAME = indexByName<AlertKind>({
  'note info information abstract summary tldr todo quote cite example seealso details primary secondary default':
    'note',
  'tip hint success check done': 'tip',
  'important question help faq': 'important',
  'warning warn attention deprecated': 'warning',
  'caution danger error bug failure fail missing': 'caution',
});

/** Returns the kind for a tool's name of an admonition, such as `danger`, or `undefined` if the name is not a usual one. */
export const findAlertKind = (name: string): AlertKind | undefined => KIND_BY_NAME.get(name.toLowerCase());

/** Returns the title of an untitled admonition, or `undefined` if its name is its kind, whose title is translated. */
export function defaultAlertTitle(name: string): string | undefined {
  const words = name.toLowerCase().replace(/[-_]/g, ' ');
  return words === '' || words === findAlertKind(name) ? undefined : words.charAt(0).toUpperCase() + words.slice(1);
}

export const buildTitle = (children: Node[]): Node => ({ type: 'title', children });

/** Builds an admonition. `name` is the tool's own, and an unusual one makes a note. `title` holds inline nodes. */
export function buildAlert(
  name: string,
  blocks: Node[],
  { title = [], fold }: { title?: Node[]; fold?: Alert['fold'] } = {},
): Alert {
  const fallback = defaultAlertTitle(name);
  const words = title.length > 0 ? title : fallback ? [text(fallback)] : [];
  return {
    type: 'alert',
    kind: findAlertKind(name) ?? 'note',
    ...(fold && { fold }),
    children: words.length > 0 ? [buildTitle(words), ...blocks] : blocks,
  };
}

/** Builds one tab. Tabs are shown together when they are the children of a `tabs` node. */
export const buildTab = (title: Node[], blocks: Node[]): Parent<'tab'> => ({
  type: 'tab',
  children: [buildTitle(title), ...blocks],
});

/** Builds a block of code from its text, or from `text` and `include` nodes. With includes it is a `compositeCode`. */
export function buildCode(content: string | Node[], lang?: string): Node {
  if (typeof content === 'string') return { type: 'code', value: content, ...(lang && { lang }) };
  if (content.every(({ type }) => type !== 'include')) return buildCode(content.map(textOf).join(''), lang);
  return { type: 'compositeCode', children: content, ...(lang && { lang }) };
}

/** Builds the paragraph that shows the page's table of contents. */
export const buildToc = (line?: number, args: Record<string, string> = {}): Node => ({
  type: 'paragraph',
  line,
  children: [{ ...buildPluginCall('CreateToc', args), line }],
});

/** Puts inline nodes in an element for which the tree has no node. `attributes` must be escaped, and start with a space. */
export const wrapInTag = (tag: string, nodes: Node[], attributes = ''): Node[] => [
  { type: 'html', value: `<${tag}${attributes}>` },
  ...nodes,
  { type: 'html', value: `</${tag}>` },
];

/** Returns the author's HTML as a block, or `[]` if it is blank. */
export const buildHtmlBlock = (html: string): Node[] =>
  html.trim() ? [{ type: 'html', block: true, value: html.trim() }] : [];

/** Returns the alignment with this name in any case, or `undefined` if there is none. */
export const parseAlignment = (name: string | undefined): Alignment | undefined =>
  (['left', 'center', 'right'] as const).find((side) => side === name?.toLowerCase());

export interface ApiObject {
  /** Such as `class` or `module`. */
  kind?: string;
  name: string;
  /** The fragment by which links reach it. */
  id?: string;
  /** The members that the page names. */
  members: string[];
  line: number;
}

/** Builds the entry for an object whose documentation a tool extracts from source code. `blocks` is the page's own text. */
export function buildApiEntry({ kind, name, id, members, line }: ApiObject, blocks: Node[] = []): Node {
  const code = (value: string): Node => ({ type: 'inlineCode', value });
  const label: Node[] = kind ? [{ type: 'emphasis', children: [text(kind)] }, text(' ')] : [];
  if (id) label.unshift({ type: 'anchor', id });
  const names = members.flatMap((member, at) => [text(at === 0 ? 'Members: ' : ', '), code(member)]);
  const description = [...blocks, ...asParagraph(names, line)];
  const children: Node[] = [{ type: 'definitionTerm', line, children: [...label, code(name)] }];
  if (description.length > 0) children.push({ type: 'definitionDescription', line, children: description });
  return { type: 'definitionList', line, children };
}
