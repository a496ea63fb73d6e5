/**
 * The document tree: every markup is read into it and every output is written from it.
 * Nodes are plain data in mdast's shapes, plus the few that a wiki needs.
 *
 * List items, descriptions, quotes and footnotes hold blocks. Table cells hold inline nodes, and blocks where a markup
 * allows them. A table's caption is its first child, and so is the `title` of an alert or a tab. Footnotes are numbered from 1 and come last in the root.
 */

export interface Located {
  /** The line of the source on which the node starts, from 1. Readers set it on blocks, links and calls. */
  line?: number;
}

export interface Parent<Type extends string> extends Located {
  type: Type;
  children: Node[];
}

export interface Literal<Type extends string> extends Located {
  type: Type;
  value: string;
}

export type Alignment = 'left' | 'center' | 'right';
export type AlertKind = 'note' | 'tip' | 'important' | 'warning' | 'caution';

/** A reader's warning, or something that a writer could not express, with its line in the source. */
export interface Diagnostic {
  line: number;
  message: string;
}

export interface Root extends Parent<'root'> {
  /** Page metadata declared in the markup, under the keys of front matter: `tags`, `redirect`, `title`. */
  meta?: Record<string, unknown>;
  /** Markup that is probably a mistake, such as a block that is never closed. */
  warnings?: Diagnostic[];
  /** The ids that any page can link to as `id:<id>`, such as Sphinx's labels. */
  labels?: Label[];
  /** The pages in Sphinx's `toctree` directives, in order and as written. An entry may be a glob pattern. */
  toctree?: string[];
}

export interface Label {
  id: string;
  /** The text for a link that has none of its own. */
  title?: string;
  /** Set if the id names the page, and not an anchor in it. */
  isPage?: boolean;
}

/** The kinds of styled text. */
export type SpanType = 'emphasis' | 'strong' | 'delete' | 'underline' | 'superscript' | 'subscript';

export interface Heading extends Parent<'heading'> {
  depth: number;
  id?: string;
  /** The id that the author chose. Without one, `id` is made from the text. */
  explicitId?: string;
}

/** An admonition or callout. Without a `title` child, its kind is its title. */
export interface Alert extends Parent<'alert'> {
  kind: AlertKind;
  /** Present if readers can fold it, as its initial state. */
  fold?: 'open' | 'closed';
}

export interface List extends Parent<'list'> {
  ordered: boolean;
  start?: number;
  /** Whether the list is loose: its items are spaced like paragraphs. */
  spread: boolean;
}

export interface ListItem extends Parent<'listItem'> {
  /** Present on the items of a task list. */
  checked?: boolean;
}

export interface Code extends Literal<'code'> {
  lang?: string;
}

export interface TableCell extends Parent<'tableCell'> {
  header?: boolean;
  align?: Alignment;
  colSpan?: number;
  rowSpan?: number;
}

export interface Footnote extends Parent<'footnoteDefinition'> {
  identifier: string;
}

export interface FootnoteReference extends Located {
  type: 'footnoteReference';
  identifier: string;
}

export interface Link extends Parent<'link'> {
  url: string;
  title?: string;
  className?: string;
  /** Set if the author gave no label. A wiki then shows the target's title, and `children` is the fallback. */
  usesTitle?: boolean;
  /** Set if `url` names a source file even without an extension, as in Hugo's `ref`, and is no URL of the site. */
  isSourcePath?: boolean;
}

export interface Image extends Located {
  type: 'image';
  url: string;
  alt: string;
  title?: string;
  width?: string;
  height?: string;
  align?: Alignment;
}

/** A link by page name. Without children, the target is its label. */
export interface WikiLink extends Parent<'wikiLink'> {
  /** As written, with any `#Heading`. Only the wiki can tell where the name ends: `C#` may be a page. */
  target: string;
  /** The other half of `[[a|b]]`, which is the target when only it names a page or URL. */
  alternative?: string;
  /** Show the target in place instead of linking to it. */
  embed?: boolean;
  /** How the source spells the name, where `target` had to be translated, as DokuWiki's `a:b` is to `a/b`. */
  written?: string;
}

export interface PluginCall extends Located {
  type: 'plugin';
  name: string;
  /** The arguments as written. */
  args: string;
  /** Show an input for the argument `s` instead of running the plugin. */
  form?: boolean;
}

export interface TemplateCall extends Located {
  type: 'template';
  name: string;
  /** Unnamed arguments are numbered from 1. */
  args: [name: string, value: string][];
  /** The call as written, to show when there is no such template. */
  source: string;
}

/** Another file of the wiki, shown in place. Its markup is that of its extension, or else of the including page. */
export interface Include extends Located {
  type: 'include';
  /** The file's path, as written. */
  url: string;
  /** The directive as written. */
  source: string;
  /** Ranges of lines, counted from 1. Both ends are included, and a negative number counts from the last line. */
  lines?: [first: number, last: number][];
  /** Parts that the file marks by name, as `ANCHOR: name`, `[start:name]` and `tag::name[]` do. */
  regions?: string[];
  /** Only the lines after the first that contains this text. */
  startAfter?: string;
  /** Only the lines before the first that contains this text. */
  endBefore?: string;
  /** Set if it is no mistake that the file is missing. */
  isOptional?: boolean;
}

/** A block of code whose children are `text` and `include` nodes. A wiki joins them into one `code` node. */
export interface CompositeCode extends Parent<'compositeCode'> {
  lang?: string;
}

/** A video on another site. It is a player if the wiki allows its host, and otherwise a link. */
export interface Video extends Located {
  type: 'video';
  url: string;
  title?: string;
}

/** A shortcode, component or directive that Sheaf does not know. Its children are its content, which may be empty. */
export interface UnknownMarkup extends Parent<'unknown'> {
  /** The construct without its arguments, such as `{{< chart >}}`, `<Chart>` or `.. chart::`. */
  name: string;
  /** Set if its children are blocks. */
  block?: boolean;
}

/** An HTML element that our own code made. Readers never produce it: it is written without sanitising. */
export interface Element extends Parent<'element'> {
  tag: string;
  attributes?: Record<string, string | undefined>;
}

export type Node =
  | Root
  | Heading
  | Alert
  | List
  | ListItem
  | Code
  | TableCell
  | Footnote
  | FootnoteReference
  | Link
  | Image
  | WikiLink
  | PluginCall
  | TemplateCall
  | Include
  | CompositeCode
  | Video
  | UnknownMarkup
  | Element
  | Parent<'tabs'>
  | Parent<'tab'>
  | Parent<'title'>
  | Parent<'paragraph'>
  | Parent<'blockquote'>
  | Parent<'table'>
  | Parent<'tableRow'>
  | Parent<'tableCaption'>
  | Parent<'definitionList'>
  | Parent<'definitionTerm'>
  | Parent<'definitionDescription'>
  | { [Type in SpanType]: Parent<Type> }[SpanType]
  | (Located & { type: 'anchor'; id: string })
  | Literal<'text'>
  | Literal<'inlineCode'>
  | Literal<'math'>
  | Literal<'inlineMath'>
  | (Literal<'html'> & { block?: boolean })
  | (Located & { type: 'break' })
  | (Located & { type: 'thematicBreak' });

export type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;
export type ParentNode = Extract<Node, { children: Node[] }>;

/** Readers limit trees to about this depth, so that later passes can recurse safely. */
export const MAX_NESTING = 100;

export const text = (value: string): Node => ({ type: 'text', value });

export const element = (tag: string, attributes: Element['attributes'], children: Node[] = []): Element => ({
  type: 'element',
  tag,
  attributes,
  children,
});
