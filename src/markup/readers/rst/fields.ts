/** Field lists: ordinary ones, a page's metadata, and the info fields of an object description. */
import { type Node, text } from '../../tree.js';
import type { BlockRule } from '../blocks.js';
import type { LineCursor } from '../line-cursor.js';
import { indexByName } from '../name-table.js';
import { markEscapes, removeEscapes } from './escapes.js';
import { isEmpty, matchNext, takeMarkedBlock } from './lines.js';
import { buildDefinition, buildList } from './lists.js';
import { readBody, readInline, stateOf } from './state.js';

export const FIELD_MARKER = /^:(?![: ])((?:[^:\\]|\\.|:(?![ `]|$)){1,500})(?<! ):(?: +|$)/;
/** Fields that only instruct Sphinx or a theme. */
const BUILD_FIELD =
  /^(?:orphan|tocdepth|no-?search|no-?comments|hide-(?:toc|navigation)|github_url|html_theme\..*|ogp?[:_].*)$/;

/** The heading under which each kind of info field is grouped. */
const GROUPS = indexByName({
  'param parameter arg argument': 'Parameters',
  'key keyword kwarg kwparam': 'Keyword arguments',
  tparam: 'Template parameters',
  'var ivar cvar': 'Variables',
  'raises raise except exception throws throw': 'Raises',
  'returns return retval': 'Returns',
  rtype: 'Return type',
  'yields yield': 'Yields',
});
const TYPE_FIELD = /^(?:type|paramtype|kwtype|vartype) +(.+)/;

export interface Field {
  name: string;
  body: LineCursor;
}

/** Consumes consecutive fields. */
export function takeFields(lines: LineCursor): Field[] {
  const fields: Field[] = [];
  for (let marker = matchNext(lines, FIELD_MARKER); marker; marker = matchNext(lines, FIELD_MARKER))
    fields.push({ name: marker[1] ?? '', body: takeMarkedBlock(lines, marker[0]) });
  return fields;
}

const readField = ({ name, body }: Field): Node[] =>
  buildDefinition([readInline(name, body.firstLine, body)], readBody(body), body.firstLine);

/** Returns `name (type) – description`. `words` are those after the field's kind: a name, perhaps after its type. */
function readInfoItem(words: string[], body: LineCursor, types: Map<string, LineCursor>): Node[] {
  const name = words.at(-1);
  if (name === undefined) return readBody(body);
  const typeField = types.get(name);
  // The type is the first paragraph of its field, and any other blocks there add to the description.
  typeField?.takeWhile(isEmpty);
  const typeSource = typeField?.takeWhile(Boolean).join('\n') || words.slice(0, -1).join(' ');
  types.delete(name);
  const label: Node[] = [
    { type: 'inlineCode', value: removeEscapes(markEscapes(name)) },
    ...(typeSource ? [text(' ('), ...readInline(typeSource, body.firstLine, body), text(')')] : []),
  ];
  const blocks = [...readBody(body), ...(typeField ? readBody(typeField) : [])];
  const [first] = blocks;
  if (first?.type !== 'paragraph') return [{ type: 'paragraph', line: body.firstLine, children: label }, ...blocks];
  first.children = [...label, text(' – '), ...first.children];
  return blocks;
}

function readInfoFields(fields: Field[]): Node[] {
  const types = new Map<string, LineCursor>();
  for (const { name, body } of fields) {
    const typed = TYPE_FIELD.exec(name)?.[1];
    if (typed) types.set(typed, body);
  }
  const groups = new Map<string, Node[][]>();
  const others: Field[] = [];
  for (const field of fields) {
    const [kind = '', ...words] = field.name.split(/ +/);
    const title = GROUPS.get(kind);
    if (title) {
      const items = groups.get(title) ?? [];
      items.push(readInfoItem(words, field.body, types));
      groups.set(title, items);
    } else if (kind !== 'meta') others.push(field);
  }
  const line = fields[0]?.body.firstLine ?? 1;
  const grouped = [...groups].flatMap(([title, items]) => {
    const list = buildList(items.map((children) => ({ type: 'listItem', children })));
    return buildDefinition([[text(title)]], items.length > 1 ? [list] : items.flat(), line);
  });
  const isUnused = ({ name }: Field): boolean => {
    const typed = TYPE_FIELD.exec(name)?.[1];
    return !typed || types.has(typed);
  };
  return [...grouped, ...others.filter(isUnused).flatMap(readField)];
}

export const fieldList: BlockRule = {
  starts: FIELD_MARKER,
  read(lines) {
    const fields = takeFields(lines).filter(({ name }) => lines.depth > 0 || !BUILD_FIELD.test(name));
    const children = stateOf(lines).objectDepth > 0 ? readInfoFields(fields) : fields.flatMap(readField);
    return children.length > 0 ? { type: 'definitionList', children } : [];
  },
};
