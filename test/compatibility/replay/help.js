/** Reads what `--help` says a command accepts. */
import { setOf } from './summary.js';

/** The rows of a section, each as its term and its description. */
function rowsOf(help, heading) {
  const section = new RegExp(`^${heading}:\\n((?: .*\\n)+)`, 'm').exec(help)?.[1] ?? '';
  return [...section.replace(/\n {3,}/g, ' ').matchAll(/^ {2}(\S.*?)(?: {2,}(.*))?$/gm)].map((row) => row.slice(1));
}

/** `<x>`, `[x]` or `[x...]`: whether a value is needed and may be repeated, without its name. */
const kindOf = (placeholder) => placeholder.replace(/(?<=^.).*?(?=((?<!,)\.\.\.)?.$)/, 'x');

function valuesIn(description = '') {
  const choices = /\(choices: (.*?)\)/.exec(description)?.[1].match(/[^", ]+/g);
  return { choices: choices && setOf(choices), default: /default: (\d+|".*?")\)/.exec(description)?.[1] };
}

export function parseHelp(help) {
  const described = new Map(rowsOf(help, 'Arguments'));
  const placeholders = /^Usage: .*\[options\](.*)/.exec(help)?.[1].match(/\S+/g) ?? [];
  const positional = placeholders.map((one, at) => [
    at + 1,
    { takes: kindOf(one), ...valuesIn(described.get(one.replace(/\W/g, ''))) },
  ]);
  const flags = rowsOf(help, 'Options').flatMap(([term, description]) => {
    const takes = kindOf(/[<[].*/.exec(term)?.[0] ?? '') || 'nothing';
    return term.match(/(?<=^|, )-[\w-]+/g).map((flag) => [flag, { takes, ...valuesIn(description) }]);
  });
  return {
    commands: setOf(rowsOf(help, 'Commands').map(([term]) => term.split(' ')[0])),
    positional: Object.fromEntries(positional),
    flags: Object.fromEntries(flags),
  };
}
