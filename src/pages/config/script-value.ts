/** Finds the literal data that a module exports, and where each part of it is written. Nothing is run. */
import type * as Babel from '@babel/types';
import { type CountValue, createValueCounter } from './limits.js';
import { parseScript } from './script-syntax.js';

type Span = readonly [start: number, end: number];

/** An array's element or an object's property. */
export interface Member {
  key?: string;
  value: ScriptValue;
  /** Where the value is written or, if it is a constant, named. */
  valueSpan: Span;
  /** The literal that it is written in. After a spread, that is not the collection that has it. */
  literal: Literal;
  index: number;
}

export interface Literal {
  span: Span;
  items: Span[];
}

export interface Collection {
  kind: 'array' | 'object';
  literal: Literal;
  members: Member[];
  /** Set if members are missing, because a spread or a key is computed. */
  isPartial: boolean;
}

/** `undefined` stands for what is computed. */
export type ScriptValue =
  | Collection
  | { kind: 'scalar'; value: string | number | boolean | null }
  | { kind: 'function'; node: Babel.Function }
  | undefined;

interface Scope {
  constants: Map<string, ScriptValue>;
  count: CountValue;
}

type Evaluate = (node: Babel.Node | null | undefined) => ScriptValue;
type Handlers = {
  [Type in Babel.Node['type']]?: (node: Babel.Node & { type: Type }, inner: Evaluate, scope: Scope) => ScriptValue;
};

const spanOf = (node: Babel.Node): Span => [node.start ?? 0, node.end ?? 0];
const scalar = ({ value }: { value: string | number | boolean | null }): ScriptValue => ({ kind: 'scalar', value });
const unwrap = (node: { expression: Babel.Node }, inner: Evaluate): ScriptValue => inner(node.expression);
const asFunction = (node: Babel.Function): ScriptValue => ({ kind: 'function', node });
const isName = (node: Babel.Node, name: string): boolean => node.type === 'Identifier' && node.name === name;

const isProperty = (node: Babel.Node, object: string, property: string): boolean =>
  node.type === 'MemberExpression' && !node.computed && isName(node.object, object) && isName(node.property, property);

export const stringOf = (value: ScriptValue): string | undefined =>
  value?.kind === 'scalar' && typeof value.value === 'string' ? value.value : undefined;

export const isCollection = (value: ScriptValue): value is Collection =>
  value?.kind === 'array' || value?.kind === 'object';

export const findProperty = (value: ScriptValue, key: string): Member | undefined =>
  value?.kind === 'object' ? value.members.find((member) => member.key === key) : undefined;

function keyOf(key: Babel.Node, isComputed: boolean, inner: Evaluate): string | undefined {
  if (!isComputed && key.type === 'Identifier') return key.name;
  const value = inner(key);
  return value?.kind === 'scalar' ? String(value.value) : undefined;
}

function collect(node: Babel.ArrayExpression | Babel.ObjectExpression, inner: Evaluate, { count }: Scope): Collection {
  const kind = node.type === 'ArrayExpression' ? 'array' : 'object';
  const items = (node.type === 'ArrayExpression' ? node.elements : node.properties).filter((item) => item !== null);
  const literal = { span: spanOf(node), items: items.map(spanOf) };
  // As in JavaScript, a repeated key keeps its first place and its last value.
  const members = new Map<string | number, Member>();
  const add = (member: Member): void => {
    count(0);
    if (member.key !== '__proto__') members.set(member.key ?? members.size, member);
  };
  let isPartial = false;
  for (const [index, item] of items.entries()) {
    if (item.type === 'SpreadElement') {
      const spread = inner(item.argument);
      if (isCollection(spread) && spread.kind === kind) spread.members.forEach(add);
      isPartial ||= !isCollection(spread) || spread.isPartial;
      continue;
    }
    const key = 'key' in item ? keyOf(item.key, item.computed, inner) : undefined;
    const written = item.type === 'ObjectProperty' ? item.value : item;
    if (kind === 'object' && key === undefined) isPartial = true;
    else add({ key, value: inner(written), valueSpan: spanOf(written), literal, index });
  }
  return { kind, literal, members: [...members.values()], isPartial };
}

const HANDLERS: Handlers = {
  StringLiteral: scalar,
  NumericLiteral: scalar,
  BooleanLiteral: scalar,
  NullLiteral: () => scalar({ value: null }),
  TemplateLiteral: ({ quasis }) => (quasis.length === 1 ? scalar({ value: quasis[0]?.value.cooked ?? '' }) : undefined),
  UnaryExpression: ({ operator, argument }) =>
    operator === '-' && argument.type === 'NumericLiteral' ? scalar({ value: -argument.value }) : undefined,
  ArrayExpression: collect,
  ObjectExpression: collect,
  Identifier: ({ name }, _inner, { constants }) => constants.get(name),
  MemberExpression({ object, property, computed }, inner, { count }) {
    const [value, key] = [inner(object), keyOf(property, computed, inner)];
    if (value?.kind !== 'object') return undefined;
    return value.members.find((member) => {
      count(0);
      return member.key === key;
    })?.value;
  },
  CallExpression: (node, inner) =>
    isProperty(node.callee, 'require', 'resolve') ? inner(node.arguments[0]) : undefined,
  ParenthesizedExpression: unwrap,
  TSAsExpression: unwrap,
  TSSatisfiesExpression: unwrap,
  TSNonNullExpression: unwrap,
  TSTypeAssertion: unwrap,
  ArrowFunctionExpression: asFunction,
  FunctionDeclaration: asFunction,
  FunctionExpression: asFunction,
};

function evaluate(node: Babel.Node | null | undefined, scope: Scope, depth = 0): ScriptValue {
  scope.count(depth);
  const handler = node && (HANDLERS[node.type] as (node: Babel.Node, inner: Evaluate, scope: Scope) => ScriptValue);
  return handler?.(node as Babel.Node, (child) => evaluate(child, scope, depth + 1), scope);
}

/** Adds the constants and functions of a block to the scope. A constant sees only those before it. */
function declare(statements: Babel.Statement[], scope: Scope): void {
  for (const statement of statements) {
    const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    if (node?.type === 'FunctionDeclaration' && node.id) scope.constants.set(node.id.name, asFunction(node));
    if (node?.type !== 'VariableDeclaration') continue;
    for (const { id, init } of node.declarations)
      if (id.type === 'Identifier') scope.constants.set(id.name, evaluate(init, scope));
  }
}

function exportedBy(statement: Babel.Statement): Babel.Node | undefined {
  if (statement.type === 'ExportDefaultDeclaration') return statement.declaration;
  if (statement.type === 'TSExportAssignment') return statement.expression;
  if (statement.type === 'ExportNamedDeclaration' && !statement.source) {
    const specifier = statement.specifiers.find(({ exported }) => isName(exported, 'default'));
    return specifier?.type === 'ExportSpecifier' ? specifier.local : undefined;
  }
  const node = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  return node?.type === 'AssignmentExpression' && isProperty(node.left, 'module', 'exports') ? node.right : undefined;
}

function returnedBy({ params, body }: Babel.Function, scope: Scope): ScriptValue {
  for (const param of params) if (param.type === 'Identifier') scope.constants.delete(param.name);
  if (body.type !== 'BlockStatement') return evaluate(body, scope);
  declare(body.body, scope);
  return evaluate(body.body.find((statement) => statement.type === 'ReturnStatement')?.argument, scope);
}

/**
 * Returns the module's default export, or what that returns if it is a function. A constant that is used twice is
 * one shared value, so whoever walks the result must count. Throws if the text is invalid or too complex.
 */
export function findExportedValue(text: string): ScriptValue {
  const root = parseScript(text);
  const scope: Scope = { constants: new Map(), count: createValueCounter() };
  if (root.type !== 'Program') return evaluate(root, scope);
  declare(root.body, scope);
  const value = evaluate(root.body.map(exportedBy).findLast(Boolean), scope);
  return value?.kind === 'function' ? returnedBy(value.node, scope) : value;
}
