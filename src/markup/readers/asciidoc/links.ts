/** Links, cross-references and the ids that they point to. */
import { anchorFor } from '../../headings.js';
import { type Label, type Link, type Node, text } from '../../tree.js';
import { isExternal } from '../../urls.js';
import { type RubyValue, stringOf } from './ast.js';
import { plainText } from './inline-text.js';
import type { State } from './state.js';
import { markMissingUrl } from './unresolved.js';

const SOURCE_FILE = /\.(?:adoc|asciidoc)$/;

/** Returns a converted URL as the author wrote it, without Asciidoctor's typographic replacements. */
export const readUrl = (html: RubyValue): string =>
  plainText(stringOf(html).replaceAll('&#8212;&#8203;', '--').replaceAll('&#8230;&#8203;', '...'));

/** Returns the paths that the source spells with `.asciidoc`, less that. Asciidoctor reports them with `.adoc`. */
export const findLongExtensionPaths = (source: string): Set<string> =>
  new Set(Array.from(source.matchAll(/(?:<<|xref:)([^\s<>[#]{1,300})\.asciidoc\b/g), ([, path = '']) => path));

/** Records an id that the author chose, and returns its anchor. */
export function buildAnchor(id: string, title: string, state: State): Node {
  if (!state.targets.has(id)) state.targets.set(id, { title, isExplicit: true });
  return { type: 'anchor', id };
}

/** Builds a link to a URL or file. Without `children`, its label is the title of its target. */
export function buildLink(url: string, children: Node[], line: number | undefined, state: State): Node {
  const label = children.length > 0 ? children : [text(url.replace(/\.(?:adoc|asciidoc)(?=#|$)/, ''))];
  const usesTitle = children.length === 0 && !isExternal(url);
  const link: Link = { type: 'link', url, line, children: label, ...(usesTitle && { usesTitle }) };
  const unknown = markMissingUrl(url, label, line, state);
  if (!unknown && url.startsWith('#')) state.references.push({ link, id: url.slice(1) });
  return unknown ?? link;
}

/** Builds a cross-reference. `target` is `#id`, or a file with or without a fragment. */
export function buildCrossReference(target: string, children: Node[], line: number | undefined, state: State): Node {
  if (!target.startsWith('#')) {
    const [, path = '', fragment = ''] = /^([^#]*)\.adoc(#.*)?$/.exec(target) ?? [];
    return buildLink(
      state.longExtensionPaths.has(path) ? `${path}.asciidoc${fragment}` : target,
      children,
      line,
      state,
    );
  }
  const id = target.slice(1);
  // Asciidoctor takes `<<file.adoc>>` for an id, but the author can only mean the file.
  if (SOURCE_FILE.test(id)) return buildLink(id, children, line, state);
  const link = buildLink(`id:${id}`, children, line, state);
  if (link.type !== 'link') return link;
  if (link.usesTitle) link.children = [text(id)];
  state.references.push({ link, id });
  return link;
}

/** Sites differ in the prefix and separator of generated ids: `_first_steps` is `first-steps` on GitHub. */
const looseId = (id: string): string => id.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Points each reference whose target is in this document at its anchor. */
export function resolveReferences({ targets, references }: State): void {
  const generated = [...targets].filter(([, { isExplicit }]) => !isExplicit);
  const idByLooseId = new Map(generated.reverse().map(([id]) => [looseId(id), id]));
  for (const { link, id: written } of references) {
    const id = targets.has(written) ? written : (idByLooseId.get(looseId(written)) ?? '');
    const target = targets.get(id);
    if (!target && written !== '') continue;
    link.url = target?.isPage ? '#' : `#${anchorFor(id)}`;
    if (link.usesTitle) link.children = [text(target?.title || `[${id}]`)];
    delete link.usesTitle;
  }
}

export const listLabels = ({ targets }: State): Label[] =>
  [...targets]
    .filter(([, { isExplicit }]) => isExplicit)
    .map(([id, { title, isPage }]) => ({ id, ...(title && { title }), ...(isPage && { isPage }) }));
