import { textOf } from '../../walk.js';
import { parseInline } from './fragment.js';
import { keywordValue, splitTags, splitWords } from './settings.js';
import type { OrgState } from './state.js';

/** Records the page's metadata and labels, from its keywords and the properties before its first headline. */
export function readMeta(properties: Map<string, string>, state: OrgState): void {
  const { keywords } = state.settings;
  const value = (...names: string[]): string => keywordValue(keywords, ...names);
  const plainText = (name: string): string => parseInline(value(name), 1, state).map(textOf).join('').trim();
  const title = plainText('title');
  const meta = {
    title,
    tags: [...new Set([...splitTags(value('filetags')), ...splitWords(value('roam_tags'))])],
    description: plainText('description'),
    lang: keywords.get('language')?.at(-1) ?? '',
    aliases: splitWords(`${properties.get('roam_aliases') ?? ''} ${value('roam_alias', 'roam_aliases')}`),
  };
  for (const [key, content] of Object.entries(meta)) if (content.length > 0) state.meta[key] = content;
  for (const id of new Set([properties.get('id'), keywords.get('identifier')?.[0]]))
    if (id) state.labels.push({ id, ...(title && { title }), isPage: true });
}
