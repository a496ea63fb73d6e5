/** Parses a stored topic: its text, surrounded by `%META:KIND{key="value"}%` records. */
import { applyMetadata } from '../../../markup/readers/twiki/macros.js';
import { TwikiParseState } from '../../../markup/readers/twiki/names.js';
import { percentDecode } from '../../../markup/urls.js';
import { MAX_HEADER_BYTES, type Meta } from '../../../pages/front-matter.js';
import { formatPageFile } from '../page-history.js';

export type Attributes = Record<string, string | undefined>;

export interface Topic {
  text: string;
  records: { kind: string; source: string; attributes: Attributes }[];
}

const RECORD = /^%META:(\w+)\{(.*)\}%[ \t]*(?:\n|$)/gm;
const SETTING = /^(?: {3}|\t)+\*[ \t]+Set[ \t]+(\w+)[ \t]*=(.*(?:\n(?: {3}|\t)[ \t]*[^\s*].*)*)/gm;
/** Makes the TWiki reader resolve bare names within the same web. It is constant, so that it never shows in a diff. */
const TOPIC_MARKER = '%META:TOPICINFO{format="1.1"}%\n';
/** The kinds of record that are either represented by commits or handled by the TWiki reader. */
const KNOWN_KINDS = /^(TOPICINFO|CREATEINFO|FILEATTACHMENT|TOPICPARENT|FORM|FIELD|PREFERENCE)$/;
/** A form field must not control who may edit the page. */
const RESERVED_KEYS = /^(locked|owner)$/i;

export function parseTopic(file: string): Topic {
  const records: Topic['records'] = [];
  const text = file.replace(RECORD, (_line, kind: string, written: string) => {
    // Format 1.0 has escapes of its own.
    const source = written.replaceAll('%_N_%', '%0A').replaceAll('%_Q_%', '%22').replaceAll('%_P_%', '%25');
    const pairs = [...source.matchAll(/\b(\w+)="([^"]*)"/g)].map(([, key, value = '']) => [key, percentDecode(value)]);
    records.push({ kind, source, attributes: Object.fromEntries(pairs) });
    return '';
  });
  return { text, records };
}

export const recordsOf = ({ records }: Topic, wanted: string): Attributes[] =>
  records.filter(({ kind }) => kind === wanted).map(({ attributes }) => attributes);

const hiddenSettings = (topic: Topic): [string, string][] =>
  recordsOf(topic, 'PREFERENCE').map(({ name = '', value = '' }) => [name, value]);

/** Returns the settings from `* Set NAME = value` lines and from hidden PREFERENCE records, which override them. */
export function settingsOf(topic: Topic): Map<string, string> {
  const written = [...topic.text.matchAll(SETTING)].map(([, name = '', value = '']) => [name, value] as const);
  return new Map(
    [...written, ...hiddenSettings(topic)].map(([name, value]) => [name, value.trim().replace(/\s+/g, ' ')]),
  );
}

function toFrontMatter(topic: Topic, web: string): Meta {
  const state = new TwikiParseState(true);
  for (const { kind, source } of topic.records) applyMetadata(kind, source, state);
  const meta: Meta = {};
  for (const [key, value] of Object.entries(state.meta)) meta[RESERVED_KEYS.test(key) ? `field_${key}` : key] = value;
  if (Array.isArray(meta.parents)) meta.parents = meta.parents.map((parent) => parent.replace(/^\.(?=\/)/, () => web));
  const settings = hiddenSettings(topic);
  if (settings.length > 0) meta.preferences = Object.fromEntries(settings);
  for (const kind of new Set(topic.records.map((record) => record.kind)))
    if (!KNOWN_KINDS.test(kind)) meta[`meta_${kind.toLowerCase()}`] = recordsOf(topic, kind);
  return meta;
}

/** Returns the page file. Records too large for front matter stay in the text, where the TWiki reader finds them. */
export function formatTopicFile(topic: Topic, web: string): Buffer {
  const meta = toFrontMatter(topic, web);
  const body = `${TOPIC_MARKER}${topic.text.trimEnd()}\n`;
  if (formatPageFile(meta, '').length <= MAX_HEADER_BYTES) return formatPageFile(meta, body);
  return formatPageFile({}, body + topic.records.map(({ kind, source }) => `%META:${kind}{${source}}%\n`).join(''));
}
