/** Tabs, dropdowns, cards and grids, from sphinx-design, sphinx-tabs and sphinx-inline-tabs. */
import { type Node, text } from '../../../tree.js';
import { buildAlert, buildTab } from '../../constructs.js';
import { asParagraph } from '../../lists.js';
import { buildPageLink, buildPending } from '../references.js';
import { readBody } from '../state.js';
import { readCodeBlock } from './code.js';
import type { Directive, DirectiveTable } from './directive.js';

/** The lines that separate a card's header and footer from its body. */
const CARD_SEPARATOR = /^(?:\^{3,}|\+{3,})$/;

/** `type` is that of the option `link-type`. Without a label, the link shows its target's title. */
function linkTo(target: string, type: string, label: Node[]): Node {
  const hasTitle = label.length > 0;
  const children = hasTitle ? label : [text(target)];
  if (type === 'ref' || type === 'any')
    return buildPending(':ref:', { kind: 'label', name: target, hasTitle }, children);
  return type === 'doc' && !hasTitle ? buildPageLink(target, undefined) : { type: 'link', url: target, children };
}

function readCard(directive: Directive): Node {
  const { options, content, line } = directive;
  const [link, image] = [options.get('link'), options.get('img-top')];
  const words = directive.readInline();
  const title = link ? [{ line, ...linkTo(link, options.get('link-type') ?? 'url', words) }] : words;
  const lines = content.lines.map((one) => (CARD_SEPARATOR.test(one) ? '' : one));
  const children = [
    ...(image ? directive.asParagraph({ type: 'image', url: image, alt: options.get('img-alt') ?? '' }) : []),
    ...(title.length > 0 ? asParagraph([{ type: 'strong', children: title }], line) : []),
    ...readBody(content.nested(lines, content.firstLine)),
  ];
  return { type: 'blockquote', children };
}

function readButton(directive: Directive): Node[] {
  const { name, argument, options, content } = directive;
  const type = name === 'button-link' ? 'url' : (options.get('ref-type') ?? 'any');
  return directive.asParagraph(linkTo(argument, type, directive.readInline(content.lines.join('\n').trim())));
}

export const DESIGN: DirectiveTable = {
  'tabs tab-set grid grid-item card-carousel div': (directive) => readBody(directive.afterFirstLine),
  'tab tab-item group-tab': (directive) => buildTab(directive.readInline(), directive.readContent()),
  'code-tab': (directive) => {
    const [language = '', ...words] = (directive.argumentLines[0] ?? '').split(' ');
    return buildTab([text(words.join(' ') || language)], readCodeBlock(directive, language));
  },
  'tab-set-code': (directive) => ({
    type: 'tabs',
    children: directive
      .readContent()
      .map((block) => buildTab([text(('lang' in block && block.lang) || 'text')], [block])),
  }),
  'dropdown collapse toggle': (directive) =>
    buildAlert('details', directive.readContent(), {
      title: directive.readInline(),
      fold: directive.options.has('open') ? 'open' : 'closed',
    }),
  'card grid-item-card': readCard,
  'button-link button-ref': readButton,
};
