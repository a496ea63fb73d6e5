/** The descriptions of functions, classes, options and other objects, and autodoc's requests for them. */
import type { Node } from '../../../tree.js';
import { buildApiEntry } from '../../constructs.js';
import { asParagraph } from '../../lists.js';
import { indexByName } from '../../name-table.js';
import { withoutDomain } from '../domains.js';
import { buildDefinition, buildList } from '../lists.js';
import type { Directive, DirectiveTable } from './directive.js';

/** What Sphinx shows before a signature, by the type of object. */
const PREFIXES = indexByName({
  class: 'class ',
  exception: 'exception ',
  property: 'property ',
  staticmethod: 'static ',
  classmethod: 'classmethod ',
  'decorator decoratormethod': '@',
  struct: 'struct ',
  union: 'union ',
  'enum enum-class enum-struct': 'enum ',
  get: 'GET ',
  post: 'POST ',
  put: 'PUT ',
  patch: 'PATCH ',
  delete: 'DELETE ',
});
const MODIFIERS = ['final', 'abstractmethod', 'async', 'classmethod', 'staticmethod'];
/** Options whose values are part of the description. */
const SHOWN_OPTIONS = { type: 'Type', value: 'Value', default: 'Default', annotation: 'Annotation' };

/** A module's name is copied into each entry. */
const MAX_MODULE_LENGTH = 200;

const code = (value: string): Node => ({ type: 'inlineCode', value });

function readDescription(directive: Directive): Node[] {
  directive.state.objectDepth++;
  const blocks = directive.readContent();
  directive.state.objectDepth--;
  return blocks;
}

export function describeObject(directive: Directive): Node {
  const { name, argument, options, line } = directive;
  const modifiers = MODIFIERS.filter((modifier) => options.has(modifier)).map((modifier) => `${modifier} `);
  const prefix = modifiers.join('') + (PREFIXES.get(withoutDomain(name) ?? name) ?? '');
  const signatures = argument.replaceAll('\\\n', '').split('\n');
  const terms = signatures.map((signature) => [code(prefix + signature.replace(/\\([*_\\])/g, '$1'))]);
  const properties = Object.entries(SHOWN_OPTIONS).flatMap(([option, label]) =>
    options.get(option) ? asParagraph(directive.readInline(`${label}: ${options.get(option)}`), line) : [],
  );
  return {
    type: 'definitionList',
    children: buildDefinition(terms, [...properties, ...readDescription(directive)], line),
  };
}

/** Without content and with a name in lower case, this is docutils' directive that styles the next block. */
function readClass(directive: Directive): Node | Node[] {
  const { argument, content } = directive;
  const isStyle = /^[a-z][a-z\d -]*$/.test(argument) && (/[ -]/.test(argument) || !content.lines.some(Boolean));
  return isStyle ? directive.readContent() : describeObject(directive);
}

/** The text is in the project's source code, so only the object's kind and full name can be shown. */
function readAutodoc(directive: Directive): Node {
  const { argument, options, state, line } = directive;
  const kind = directive.name.slice('auto'.length);
  if (kind === 'module') state.module = argument.slice(0, MAX_MODULE_LENGTH);
  // A dotted name may or may not start with its module, and a nested one belongs to the class around it.
  const needsModule = state.module && kind !== 'module' && state.objectDepth === 0 && !/^\w*\./.test(argument);
  const name = needsModule ? `${state.module}.${argument}` : argument;
  const members =
    options
      .get('members')
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? [];
  const blocks = kind === 'module' ? directive.readContent() : readDescription(directive);
  return directive.asUnknown([buildApiEntry({ kind, name, members, line }, blocks)]);
}

function readSummary(directive: Directive): Node {
  const names = directive.body.lines.map((line) => line.trim().replace(/^~/, '')).filter(Boolean);
  const items = names.map((name): Node => ({ type: 'listItem', children: asParagraph([code(name)]) }));
  return directive.asUnknown(items.length > 0 ? [buildList(items)] : []);
}

export const OBJECTS: DirectiveTable = {
  [`function method classmethod staticmethod attribute property data exception decorator decoratormethod type member
    macro var struct union enum enumerator option cmdoption envvar confval describe object`]: describeObject,
  class: readClass,
  'module currentmodule': (directive) => {
    directive.state.module = directive.argument === 'None' ? undefined : directive.argument.slice(0, MAX_MODULE_LENGTH);
    return directive.readContent();
  },
  [`automodule autoclass autoexception autofunction autodecorator automethod autoattribute autoproperty autodata
    autotype`]: readAutodoc,
  autosummary: readSummary,
};
