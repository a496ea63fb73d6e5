import fc from 'fast-check';

/** Words, and everything that is a mark in some markup. */
const ATOMS = [
  ...[
    'word',
    'Wiki',
    'CamelCase',
    'é',
    '中',
    '1',
    '1.',
    'h1.',
    'bq.',
    'http://a.example/b',
    'a@b.example',
    '&amp;',
    '<b>',
    '<<A>>',
    '%A%',
    '----',
  ],
  ...`* ** / // _ __ ' '' ''' = == - -- + ^ ^^ , ,, ~ ~~ \` \\ \\\\ [ ] [[ ]] { } {{ }} {{{ }}} < > | || ! # : ; % %% @ $ & " ( ) (( ? ??`.split(
    ' ',
  ),
];
const PLAIN = ['alpha', 'beta', 'Gamma delta'];

const text = (value) => ({ type: 'text', value });
const some = (item, maxLength = 3) => fc.array(item, { minLength: 1, maxLength });
const isNotInItself = ({ type, children }) => !JSON.stringify(children).includes(`"${type}"`);
const spaced = (nodes) => nodes.flatMap((node, at) => (at > 0 ? [text(' '), node] : [node]));

/**
 * Random trees that use only the given features, which are node types and these: `label` (styled link labels),
 * `lang`, `nestedList`, `header`, `align`, `colSpan`, `rowSpan`, `inWord` (styles that touch other text).
 */
export function treesWith(features) {
  const has = (feature) => features.includes(feature);
  const oneOf = (table, ...always) =>
    fc.oneof(
      ...always,
      ...Object.keys(table)
        .filter(has)
        .map((key) => table[key]),
    );
  const awkward = some(fc.tuple(fc.constantFrom(...ATOMS), fc.constantFrom('', ' ')), 4).map((parts) =>
    parts.flat().join('').trim(),
  );
  const words = awkward.map(text);
  const plain = fc.constantFrom(...PLAIN);
  const styles = ['strong', 'emphasis', 'delete', 'underline', 'superscript', 'subscript'].filter(has);
  const styled = (inner) => fc.record({ type: fc.constantFrom(...styles), children: inner });
  const label = has('label') ? fc.oneof(words, styled(words.map((one) => [one]))) : plain.map(text);

  const atom = oneOf(
    {
      inlineCode: fc
        .constantFrom('a', 'a * b', '<b>', '[[x]]', "it's", 'a_b_c', '{x}')
        .map((value) => ({ type: 'inlineCode', value })),
      inlineMath: fc.constant({ type: 'inlineMath', value: 'a_1 + b' }),
      link: label.map((one) => ({ type: 'link', url: 'https://example.org/a_b?c=d', children: [one] })),
      wikiLink: fc.record({
        type: fc.constant('wikiLink'),
        target: fc.constantFrom('Page', 'Two words', 'Page#part'),
        children: fc.array(label, { maxLength: 1 }),
      }),
      image: plain.map((alt) => ({ type: 'image', url: 'https://example.org/a.png', alt })),
      plugin: fc.constant({ type: 'plugin', name: 'AllPages', args: 'limit=5' }),
    },
    words,
    words,
  );
  const once = styled(some(atom, 2).map(spaced)).filter(isNotInItself);
  const twice = styled(once.map((one) => [text('a '), one, text(' b')])).filter(isNotInItself);
  const joiner = fc.constantFrom([text(' ')], ...(has('inWord') ? [[text('x')]] : []));
  const inline = some(fc.tuple(joiner, fc.oneof(atom, atom, once, twice))).map((pairs) =>
    pairs.flatMap(([join, node], at) => (at > 0 ? [...join, node] : [node])),
  );
  const broken = has('break')
    ? fc.oneof(
        inline,
        fc.tuple(inline, inline).map(([a, b]) => [...a, { type: 'break' }, ...b]),
      )
    : inline;

  const paragraph = broken.map((children) => ({ type: 'paragraph', children }));
  const line = inline.map((children) => ({ type: 'paragraph', children }));
  const listOf = (blocks) =>
    fc.record({
      type: fc.constant('list'),
      ordered: fc.boolean(),
      spread: fc.constant(false),
      children: some(blocks.map((children) => ({ type: 'listItem', children }))),
    });
  const flatList = listOf(fc.tuple(line));
  const row = (header, ...extras) =>
    fc
      .tuple(
        ...extras.map((extra) =>
          inline.map((children) => ({ type: 'tableCell', ...(header && { header }), ...extra, children })),
        ),
      )
      .map((children) => ({ type: 'tableRow', children }));
  const right = has('align') ? { align: 'right' } : {};
  const bodies = oneOf(
    {
      colSpan: fc.tuple(row(false, { colSpan: 2 })),
      rowSpan: fc.tuple(row(false, { rowSpan: 2 }, right), row(false, right)),
    },
    some(row(false, {}, right), 2),
  );

  const block = oneOf(
    {
      heading: fc.record({
        type: fc.constant('heading'),
        depth: fc.integer({ min: 1, max: 3 }),
        children: words.map((one) => [one]),
      }),
      thematicBreak: fc.constant({ type: 'thematicBreak' }),
      code: fc
        .tuple(some(awkward), fc.constantFrom({}, has('lang') ? { lang: 'js' } : {}))
        .map(([lines, more]) => ({ type: 'code', value: lines.join('\n'), ...more })),
      blockquote: line.map((one) => ({ type: 'blockquote', children: [one] })),
      list: flatList,
      nestedList: listOf(fc.tuple(line, flatList)),
      definitionList: fc.tuple(inline, line).map(([term, description]) => ({
        type: 'definitionList',
        children: [
          { type: 'definitionTerm', children: term },
          { type: 'definitionDescription', children: [description] },
        ],
      })),
      table: fc
        .tuple(row(has('header'), {}, right), bodies)
        .map(([head, body]) => ({ type: 'table', children: [head, ...body] })),
    },
    paragraph,
  );
  // In many markups, two blocks of one kind that follow each other are one.
  const apart = (blocks) =>
    blocks.flatMap((one, at) =>
      one.type === blocks[at - 1]?.type ? [{ type: 'paragraph', children: [text('between')] }, one] : [one],
    );
  return some(block).map((blocks) => ({ type: 'root', children: apart(blocks) }));
}

/** A tree without what tells how it was written, and with neighbouring texts joined. */
export function essenceOf({ line, written, alternative, warnings, children, ...node }) {
  const kept = Object.fromEntries(Object.entries(node).filter(([, value]) => value !== undefined));
  if (!children) return kept;
  const joined = [];
  for (const child of children.map(essenceOf)) {
    if (child.type === 'text' && joined.at(-1)?.type === 'text') joined.at(-1).value += child.value;
    else joined.push(child);
  }
  return { ...kept, children: joined };
}

/** Text made of marks, in any order. */
export const markSoup = fc
  .array(fc.constantFrom(...ATOMS, '\n', '\n', '\n\n', ' ', '  ', '\t'), { maxLength: 60, size: 'max' })
  .map((parts) => parts.join(''));

/** Large inputs that make a careless parser take quadratic time or overflow its stack. */
export const worstCases = (size, extraMarks = []) =>
  [...ATOMS, ' ', ...extraMarks].flatMap((mark) =>
    [mark, `${mark}a `, `${mark}\n`, `${mark} `].map((unit) => [unit, `${unit.repeat(size / unit.length)}x`]),
  );
