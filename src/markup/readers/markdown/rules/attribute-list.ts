import { matchAt } from '../../calls.js';

/** The content of `{#id .class key="value" flag}`. */
export interface AttributeList {
  id?: string;
  classes: string[];
  values: Map<string, string>;
  /** The names that have no value. */
  flags: string[];
}

const ATTRIBUTE =
  /[\s,]*(?:#([\p{L}\p{N}_+-][^\s,"'{}\\#=]*)|\.([\w-][\w:/+-]*)|([a-z_][\w:.-]*)(?:=(?:"([^"]*)"|'([^']*)'|(\[[^\]]*\]|[^\s,"'\\]+)))?)/iuy;

/** Parses what is between the braces, with or without a leading colon. Returns `undefined` if it is anything else. */
export function parseAttributes(inside: string): AttributeList | undefined {
  const source = inside.replace(/^:/, '').trim();
  const list: AttributeList = { classes: [], values: new Map(), flags: [] };
  for (let offset = 0; offset < source.length; ) {
    const match = matchAt(ATTRIBUTE, source, offset);
    if (!match) return undefined;
    const [written, id, className, key = '', ...spellings] = match;
    const value = spellings.find((one) => one !== undefined);
    if (id || (key === 'id' && value)) list.id = id ?? value;
    else if (className) list.classes.push(className);
    else if (value === undefined) list.flags.push(key);
    else if (key === 'class') list.classes.push(...value.split(' ', 20));
    else list.values.set(key, value);
    offset += written.length;
  }
  return source === '' ? undefined : list;
}

/** Whether a list has more than bare words, which in braces are usually just text. */
export const isPlainlyAttributes = ({ id, classes, values }: AttributeList): boolean =>
  id !== undefined || classes.length > 0 || values.size > 0;
