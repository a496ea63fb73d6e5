/** `import` and `export` statements. They are matched strictly, since a sentence can start with either word. */
import type { Lookahead } from './lookahead.js';
import { bindModule, findValue, type Scope } from './values.js';

const IMPORT =
  /import\b\s{0,9}(?:((?:type )?[\w$]+)?[,\s]{0,9}(?:\{[^{}]{0,5000}\}|\* as [\w$]+)?\s{0,9}from\s{0,9})?["']([^"'\n]{1,1000})["'](?: with \{.{0,99}\})?(?:;|(?=[ \t]*(?:$|\/[/*])))(?:[ \t]*\/[/*].*)?/my;
const EXPORT =
  /export\s+(?:(?:const|let|var)\s+(?:([\w$]+)\s*=|[{[])|(?:async )?function[ *]|default\s+(?:function|class|[({[]|[\w$]+(?:;|$| =>|\())|class \w+ (?:\{|extends)|\{|\* (?:from|as) )/my;
/** An opening bracket or string, or the end of a statement: a blank line, a fence or the next statement. */
const EXPORT_PART = /[{[(`"']|(?=\n(?:[ \t]*(?:\n|```)|import |export ))|$/g;

function skipExport(lookahead: Lookahead, start: number): number | undefined {
  let offset = start;
  for (let part = lookahead.match(EXPORT_PART, offset); part; part = lookahead.match(EXPORT_PART, offset)) {
    if (part[0] === '') return part.index;
    offset = lookahead.skipBrackets(part.index) ?? part.index + 1;
  }
  return undefined;
}

/** Returns the end of the statement at `start`, or `undefined` if there is none. Adds what it declares to `scope`. */
export function readStatement(lookahead: Lookahead, start: number, scope: Scope): number | undefined {
  const imported = lookahead.match(IMPORT, start);
  if (imported) {
    if (imported[1]) scope.set(imported[1], bindModule(imported[2] ?? ''));
    return start + imported[0].length;
  }
  const exported = lookahead.match(EXPORT, start);
  const end = exported && skipExport(lookahead, start);
  if (!exported?.[1] || !end) return end;
  const expression = lookahead.source.slice(start + exported[0].length, end).trim();
  const value = findValue(expression.replace(/;$/, ''), scope);
  if (value) scope.set(exported[1], value);
  return end;
}
