/** A component is a Hugo shortcode or a JSX element: a name, arguments and, between two tags, content. */
import type { Node } from '../../../tree.js';
import type { FrontMatter } from '../rules/variables.js';

/** Positional arguments are numbered from 0. Arrays and objects are flattened, as in `values.0.label`. */
export type Args = ReadonlyMap<string, string>;

/** A range of the source that is not Markdown. */
export interface Tag {
  start: number;
  end: number;
  kind: 'open' | 'close' | 'leaf';
  /** As written. A closing tag has the name of its opening tag. */
  name: string;
  args: Args;
  /** For what is not looked up by name, such as a comment. */
  definition?: Definition;
}

export interface Definition {
  build: Handler;
  /** Set if it ends a paragraph when it has a line to itself. */
  isBlock?: boolean;
  /** Returns its text in a URL, or `undefined` if only the site's generator could tell. */
  toUrl?(args: Args): string | undefined;
  /** Returns its `text` or `include` node in code. Without one, the code shows the tag as written. */
  toCode?(call: Call): Node | undefined;
}

export interface Dialect {
  /** Returns the tags in source order, without overlaps. */
  scan(source: string, meta: FrontMatter): Tag[];
  /** Returns the name of an `unknown` node. */
  label(name: string): string;
  /** In JSX an unpaired tag is text, and props are plain text. A shortcode needs no end, and may take Markdown. */
  isJsx: boolean;
}

/** A leaf tag, or a pair of tags with their content. */
export interface Component {
  tag: Tag;
  definition?: Definition;
  parent?: Component;
  /** The offset after its last tag. */
  end: number;
  line: number;
  /** Without its indentation, and with a placeholder for each component in it. */
  content: string;
  /** Whether the content has several lines, and so is parsed as blocks. */
  isMultiline: boolean;
  /** Whether nothing else is on its first and last line. */
  standsAlone: boolean;
}

/** What a handler knows of a component. */
export interface Call {
  name: string;
  /** The name for an `unknown` node. */
  label: string;
  args: Args;
  parent?: Tag;
  source: string;
  isJsx: boolean;
  hasContent: boolean;
  isMultiline: boolean;
  standsAlone: boolean;
  /** Returns the content as Markdown: blocks, or for a single line mostly inline nodes. */
  content(): Node[];
  /** Returns the content as code, in `text` and `include` nodes. */
  code(): Node[];
  /** Returns the first of these arguments that is not empty. */
  arg(...names: string[]): string | undefined;
  /** Like `arg`, as inline nodes. */
  words(...names: string[]): Node[];
}

/** Returns `undefined` if the arguments do not fit, as when a site uses the name for something else. */
export type Handler = (call: Call) => Node[] | undefined;
