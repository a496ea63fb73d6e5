/** Divides a page at its headlines, and long sections further: uniorg's time is quadratic in what it gets at once. */
import { HEADLINE, type Line } from './lines.js';
import { MAX_URL_PREFIX, type Settings, splitTags } from './settings.js';

export interface Headline {
  level: number;
  line: number;
  source: string;
  todo?: string;
  priority?: string;
  isComment: boolean;
  title: string;
  tags: string[];
}

/** Whole elements, which can be parsed apart from the rest of the page. */
export interface Chunk {
  source: string;
  line: number;
  /** Set if it is a footnote's definition. */
  isFootnote: boolean;
}

export interface Section {
  /** Missing for the text before the first headline. */
  headline?: Headline;
  /** By name in lower case. */
  properties: Map<string, string>;
  /** The line of deadlines under the headline. */
  planning?: string;
  chunks: Chunk[];
  /** Set in a subtree that is commented out, or whose tag excludes it. */
  isHidden: boolean;
  /** The folder of `attachment:` links. */
  attachmentFolder?: string;
}

const CHUNK_LENGTH = 1000;
const PLANNING = /^ *(?:SCHEDULED|DEADLINE|CLOSED): *[<[]/;
const FOOTNOTE_DEFINITION = /^\[fn:[^\s:\]]+\]/;
/** After a blank line, such a line continues no list, and is not the results of the code before it. */
const INDEPENDENT_LINE = /^(?![-+] |\d+[.)] |#\+results)\S/i;

function parseHeadline({ text, number }: Line, level: number, { todoKeywords }: Settings): Headline {
  let title = text.slice(level).trim();
  const take = (pattern: RegExp): string | undefined => {
    const match = pattern.exec(title);
    if (match) title = title.replace(pattern, '').trim();
    return match?.[1];
  };
  const tags = splitTags(take(/(?:^|\s):([\p{L}\p{N}_@#%:]+):$/u) ?? '');
  const todo = todoKeywords.has(title.split(/\s/, 1)[0] ?? '') ? take(/^(\S+)/) : undefined;
  const priority = take(/^\[#([A-Z]|\d{1,2})\]/);
  const isComment = take(/^(COMMENT)(?!\S)/) !== undefined;
  return { level, line: number, source: text, todo, priority, isComment, title, tags };
}

/** Reads a section's first property drawer. */
function readProperties(body: Line[]): Map<string, string> {
  const properties = new Map<string, string>();
  const start = body.findIndex(({ text, isEnclosed }) => !isEnclosed && /^ *:properties:\s*$/i.test(text));
  for (const { text, isEnclosed } of start < 0 ? [] : body.slice(start + 1)) {
    const [, name = '', value = ''] = /^ *:(\S+):(?:\s(.*))?$/.exec(text) ?? [];
    if (!isEnclosed || name.toLowerCase() === 'end') break;
    if (value.trim()) properties.set(name.toLowerCase(), value.trim());
  }
  return properties;
}

function splitChunks(body: Line[]): Chunk[] {
  const chunks: Chunk[] = [];
  let blankLines = 0;
  for (const { text, number, isEnclosed } of body) {
    const chunk = chunks.at(-1);
    const isBlank = text.trim() === '';
    const isFootnote = FOOTNOTE_DEFINITION.test(text);
    const mayEnd = chunk?.isFootnote ? blankLines > 1 : blankLines > 0 && (chunk?.source.length ?? 0) > CHUNK_LENGTH;
    const startsChunk = !isEnclosed && (isFootnote || (mayEnd && INDEPENDENT_LINE.test(text)));
    if (chunk && !startsChunk) chunk.source += `${text}\n`;
    else if (!isBlank) chunks.push({ source: `${text}\n`, line: number, isFootnote });
    blankLines = isBlank ? blankLines + 1 : 0;
  }
  return chunks;
}

function attachmentFolderOf(properties: Map<string, string>): string | undefined {
  const id = properties.get('id');
  const folder =
    properties.get('dir') ?? properties.get('attach_dir') ?? (id && `data/${id.slice(0, 2)}/${id.slice(2)}`);
  return folder?.slice(0, MAX_URL_PREFIX).replace(/\/$/, '');
}

function buildSection(
  headline: Headline | undefined,
  body: Line[],
  parent: Section | undefined,
  settings: Settings,
): Section {
  const planning = headline && PLANNING.test(body[0]?.text ?? '') ? body.shift()?.text.trim() : undefined;
  const properties = readProperties(body);
  const isExcluded = headline?.isComment || headline?.tags.some((tag) => settings.excludedTags.has(tag));
  return {
    headline,
    properties,
    planning,
    chunks: splitChunks(body),
    isHidden: Boolean(parent?.isHidden || isExcluded),
    attachmentFolder: attachmentFolderOf(properties) ?? parent?.attachmentFolder,
  };
}

/** Returns the sections in reading order. The first has no headline. */
export function readOutline(lines: Line[], settings: Settings): Section[] {
  const parts: { headline?: Headline; body: Line[] }[] = [{ body: [] }];
  for (const line of lines) {
    const stars = line.isVerbatim ? undefined : HEADLINE.exec(line.text)?.[1];
    if (stars) parts.push({ headline: parseHeadline(line, stars.length, settings), body: [] });
    else parts.at(-1)?.body.push(line);
  }
  const ancestors: Section[] = [];
  return parts.map(({ headline, body }) => {
    while (headline && (ancestors.at(-1)?.headline?.level ?? 0) >= headline.level) ancestors.pop();
    const section = buildSection(headline, body, ancestors.at(-1), settings);
    ancestors.push(section);
    return section;
  });
}
