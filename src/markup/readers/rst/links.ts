/** Resolves hyperlink references, citations and Sphinx's cross-references. */
import { anchorFor } from '../../headings.js';
import { type Link, type Node, type ParentNode, type Root, text } from '../../tree.js';
import { rewrite } from '../../walk.js';
import { GENERATED_PAGES, isPending, type PendingNode, type Reference } from './references.js';
import { INTERSPHINX_PREFIX } from './roles.js';
import { normalizeName, type RstState, type Target } from './state.js';

const MAX_ALIASES = 20;
/** `folder/page:Section title`, a label that `sphinx.ext.autosectionlabel` generates. */
const SECTION_LABEL = /^\/?([\w.-]+(?:\/[\w.-]+)+):(.+)$/;

/** Replaces all pending references, in place. `sections` has the id of each section by its normalised title. */
export function resolveLinks(root: Root, state: RstState, sections: Map<string, string>): void {
  const localUrl = (id: string): string => `#${anchorFor(id)}`;

  function findUrl(target: Target | undefined, aliasCount = 0): string | undefined {
    if (!target || aliasCount > MAX_ALIASES) return undefined;
    if ('url' in target) return target.url;
    const { alias } = target;
    if (state.labels.has(alias)) return localUrl(alias);
    const section = sections.get(alias);
    return findUrl(state.targets.get(alias), aliasCount + 1) ?? (section && `#${section}`);
  }

  const link = ({ line, children }: PendingNode, url: string): Link => ({ type: 'link', line, url, children });

  function resolveLabel(node: PendingNode, name: string, hasTitle: boolean): Node[] {
    const id = normalizeName(name);
    const titled = (title: string | undefined): PendingNode =>
      hasTitle || !title ? node : { ...node, children: [text(title)] };
    const label = state.labels.get(id);
    if (label) return [link(titled(label.title), localUrl(id))];
    if (GENERATED_PAGES.has(id)) return titled(GENERATED_PAGES.get(id)).children;
    const [, page, section] = SECTION_LABEL.exec(name) ?? [];
    if (section) return [link(titled(section), `/${page}${localUrl(section)}`)];
    if (INTERSPHINX_PREFIX.test(name)) return titled(name.replace(INTERSPHINX_PREFIX, '')).children;
    return [{ ...link(node, `id:${id}`), ...(!hasTitle && { usesTitle: true }) }];
  }

  function resolve(node: PendingNode, reference: Reference): Node[] | undefined {
    if (reference.kind === 'label') return resolveLabel(node, reference.name, reference.hasTitle);
    if (reference.kind === 'term') {
      // The term may be in another project's glossary, so only this page's terms are links.
      const id = `term-${reference.name}`;
      return [state.glossaryTerms.has(id) ? link(node, localUrl(id)) : { type: 'emphasis', children: node.children }];
    }
    let url: string | undefined;
    if (reference.kind === 'citation') url = findUrl({ alias: reference.name }) ?? `id:${reference.name}`;
    if (reference.kind === 'target') url = findUrl({ alias: reference.name });
    if (reference.kind === 'anonymous') url = findUrl(state.anonymousTargets[reference.index]);
    return url === undefined ? undefined : [link(node, url)];
  }

  const resolveUnder = (parent: ParentNode): void =>
    rewrite(parent, (node) => {
      if (!isPending(node)) return undefined;
      resolveUnder(node);
      const { reference, ...unknown } = node;
      return resolve(node, reference) ?? [unknown];
    });
  resolveUnder(root);
}
