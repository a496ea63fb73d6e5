/** Reads the JavaScript expressions whose value is plain from their text. Nothing is evaluated. */
import { Lookahead } from './lookahead.js';

export interface Binding {
  /** `text` is a constant, `module` the path of an import, and `file` that of a file imported as text. */
  kind: 'text' | 'module' | 'file';
  value: string;
}

/** The names that a page imports or exports. */
export type Scope = Map<string, Binding>;

const STRING = /^(?:"([^"\\]*(?:\\[\s\S][^"\\]*)*)"|'([^'\\]*(?:\\[\s\S][^'\\]*)*)'|`([^`\\]*(?:\\[\s\S][^`\\]*)*)`)$/;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '', '\n': '' };
const PATH_CALL = /^(require|useBaseUrl|withBaseUrl)\(([^()]*)\)(?:\.default|\.src)*$/;
const MEMBER_NAME = /^\s*(?:([\w$]+)|"([^"]*)"|'([^']*)')\s*:/;

function parseString(expression: string): string | undefined {
  const match = STRING.exec(expression);
  return (match?.[1] ?? match?.[2] ?? match?.[3])?.replace(
    /\\(?:u([\da-fA-F]{4})|([\s\S]))/g,
    (_escape, code, character) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[character] ?? character),
  );
}

/** `useBaseUrl` starts at the site's root, with or without a slash. */
const fromBaseUrl = (path: string): string => (/^(?:[/#]|\w+:)/.test(path) ? path : `/${path.replace(/^\.\//, '')}`);

/** Returns what an import's specifier names, without webpack's loaders and queries. */
export function bindModule(specifier: string): Binding {
  const [value = ''] = specifier.slice(specifier.lastIndexOf('!') + 1).split('?');
  return { kind: /raw-loader|\?raw$/.test(specifier) ? 'file' : 'module', value };
}

/** Returns `undefined` if the value could only be found by running the expression. */
export function findValue(written: string, scope: Scope): Binding | undefined {
  const expression = written.trim();
  const value = parseString(expression) ?? /^(?:-?[\d.]+|true|false)$/.exec(expression)?.[0];
  if (value !== undefined) return { kind: 'text', value };
  const [, callee, argument = ''] = PATH_CALL.exec(expression) ?? [];
  const path = parseString(argument.trim().replace(/,$/, ''));
  if (path !== undefined) return callee === 'require' ? bindModule(path) : { kind: 'text', value: fromBaseUrl(path) };
  if (/^<[\s\S]*>$/.test(expression)) return { kind: 'text', value: textOfJsx(expression) };
  return scope.get(expression.replace(/\.src$/, ''));
}

const textOfJsx = (jsx: string): string =>
  jsx
    .replace(/<[^<>]*>|\{["'`]|["'`]\}/g, '')
    .replace(/\s+/g, ' ')
    .trim();

/** Splits the inside of an array or object at its own commas. */
function splitMembers(inside: string): string[] {
  const lookahead = new Lookahead(inside);
  const pattern = /[,{[("'`]/g;
  const members: string[] = [];
  let start = 0;
  for (let match = lookahead.match(pattern, 0); match; ) {
    let next = match.index + 1;
    if (match[0] === ',') {
      members.push(inside.slice(start, match.index));
      start = next;
    } else next = lookahead.skipBrackets(match.index) ?? next;
    match = lookahead.match(pattern, next);
  }
  return [...members, inside.slice(start)];
}

/**
 * Adds a prop to `args`, if its value is plain. The members of arrays and objects go under `name.0` and `name.key`,
 * and the path of a file imported as text under `name.file`.
 */
export function addProp(args: Map<string, string>, name: string, written: string, scope: Scope, depth = 0): void {
  const expression = written.trim();
  const found = findValue(expression, scope);
  // A template literal with substitutions is worth showing as code, but is no address.
  const isAddress = /^(?:href|to|src|url|link|img)$/.test(name);
  if (isAddress && found?.value.includes('${')) return;
  if (found) args.set(found.kind === 'file' ? `${name}.file` : name, found.value);
  else if (depth < 2 && /^[[{]/.test(expression))
    splitMembers(expression.slice(1, -1)).forEach((member, index) => {
      const key = expression[0] === '{' ? MEMBER_NAME.exec(member) : null;
      const path = `${name}.${key?.slice(1).find(Boolean) ?? index}`;
      addProp(args, path, member.slice(key?.[0].length), scope, depth + 1);
    });
}
