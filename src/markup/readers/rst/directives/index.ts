import type { Node } from '../../../tree.js';
import { textOf } from '../../../walk.js';
import { indexByName } from '../../name-table.js';
import { withoutDomain } from '../domains.js';
import { normalizeName, readBody } from '../state.js';
import { ADMONITIONS } from './admonitions.js';
import { BODY_ELEMENTS } from './body.js';
import { CODE } from './code.js';
import { DECLARATIONS } from './declarations.js';
import { DESIGN } from './design.js';
import type { Directive, DirectiveHandler } from './directive.js';
import { INCLUDES } from './includes.js';
import { MEDIA } from './media.js';
import { describeObject, OBJECTS } from './objects.js';
import { TABLES } from './tables.js';
import { NAVIGATION } from './toctree.js';

const HANDLERS = indexByName<DirectiveHandler>({
  ...ADMONITIONS,
  ...BODY_ELEMENTS,
  ...CODE,
  ...DECLARATIONS,
  ...DESIGN,
  ...INCLUDES,
  ...MEDIA,
  ...NAVIGATION,
  ...OBJECTS,
  ...TABLES,
});

/** Nothing tells an unknown directive's argument from its content, so both are read as blocks. */
const readUnknown: DirectiveHandler = (directive) =>
  directive.asUnknown([...directive.readCaption(), ...readBody(directive.body)]);

function findHandler(name: string): DirectiveHandler {
  const local = withoutDomain(name);
  if (!local) return HANDLERS.get(name) ?? readUnknown;
  const isDeclaration = /^(?:(?:current)?module|program|namespace(?:-push|-pop)?)$/.test(local);
  return (isDeclaration && HANDLERS.get(local)) || describeObject;
}

/** Returns a directive's blocks, after an anchor if it has a name. */
export function runDirective(directive: Directive): Node[] {
  const { options, state } = directive;
  const blocks = [findHandler(directive.name)(directive)].flat();
  const name = options.get('name') ?? (directive.name === 'math' ? options.get('label') : undefined);
  if (!name) return blocks;
  const [first] = blocks;
  const title = options.has('caption') && first?.type === 'paragraph' ? textOf(first).trim() : undefined;
  const anchor = state.addLabel(normalizeName(name), title);
  // An anchor between two tabs would split their group.
  return first?.type === 'tab' ? [{ ...first, children: [anchor, ...first.children] }] : [anchor, ...blocks];
}
