import { anchorFor } from '../../headings.js';
import { type Node, text } from '../../tree.js';
import { textOf } from '../../walk.js';
import { asParagraph } from '../lists.js';
import { parseInline } from './fragment.js';
import { formatTimestamps } from './inline.js';
import type { Headline, Section } from './outline.js';
import { isEnabled, type Settings } from './settings.js';
import { type OrgState, searchKey, withoutCookies } from './state.js';

/** Tags that are instructions to Emacs or to a package. */
const TECHNICAL_TAG = /^(?:ATTACH|TOC(?:_\w+)?|export)$/;
const INLINE_TASK_LEVEL = 15;

/** Whether a headline only structures the file, so that its content is shown without it. */
const isStructural = ({ level, title, tags }: Headline, { chunks }: Section): boolean =>
  tags.includes('ignore') ||
  (level >= INLINE_TASK_LEVEL && title === 'END') ||
  (title === 'Footnotes' && chunks.every(({ isFootnote }) => isFootnote));

/** Returns the title with its keyword and priority before it and its tags after it. */
function decorate(title: Node[], { todo, priority, tags }: Headline, settings: Settings): Node[] {
  const badge = (value: string): Node => ({ type: 'inlineCode', value });
  const before = [isEnabled(settings, 'todo') && todo, isEnabled(settings, 'pri') && priority && `#${priority}`];
  const after = isEnabled(settings, 'tags') ? tags.filter((tag) => !TECHNICAL_TAG.test(tag)) : [];
  return [
    ...before.flatMap((word) => (word ? [badge(word), text(' ')] : [])),
    ...title,
    ...after.flatMap((tag) => [text(' '), badge(tag)]),
  ];
}

/** Returns a section's heading and its line of deadlines, and records the names by which links reach it. */
export function convertHeadline(headline: Headline, section: Section, state: OrgState): Node[] {
  const { line, level } = headline;
  const { properties, planning } = section;
  const title = parseInline(headline.title, line, state);
  const name = withoutCookies(title.map(textOf).join(''));
  const [customId, label] = [properties.get('custom_id'), properties.get('id')];
  const key = searchKey(headline.title);
  if (!state.headlines.has(key)) state.headlines.set(key, { id: anchorFor(customId ?? name), title: name });
  if (label) state.labels.push({ id: label, title: name });
  if (isStructural(headline, section))
    return asParagraph(
      [customId, label].flatMap((id) => state.addAnchor(id ?? '')),
      line,
    );

  state.ids.add(anchorFor(customId ?? name));
  // Another page links to `*Title` as it is written, without knowing of a custom id.
  const anchors = [label ?? '', name, withoutCookies(headline.title)].flatMap((id) => state.addAnchor(id));
  const children = [...anchors, ...decorate(title, headline, state.settings)];
  const explicitId = customId ?? (children.map(textOf).join('') === name ? undefined : name);
  const heading: Node = {
    type: 'heading',
    depth: Math.min(level, 6),
    line,
    ...(explicitId && { explicitId }),
    children,
  };
  if (!planning || !isEnabled(state.settings, 'p')) return [heading];
  return [heading, ...asParagraph([{ type: 'emphasis', children: [text(formatTimestamps(planning))] }], line + 1)];
}
