/** Builders for the constructs that many documentation tools have, each in a syntax of its own. */
import { type Alert, type AlertKind, type Node, type Parent, text } from '../tree.js';

const NAMES_BY_KIND: Record<AlertKind, string> = {
  note: 'note info information abstract summary tldr todo quote cite example seealso details primary secondary default',
  tip: 'tip hint success check done',
  important: 'important question help faq',
  warning: 'warning warn attention deprecated',
  caution: 'caution danger error bug failure fail missing',
};
const KIND_BY_NAME = new Map(
  Object.entries(NAMES_BY_KIND).flatMap(([kind, names]) => names.split(' ').map((name) => [name, kind as AlertKind])),
);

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
