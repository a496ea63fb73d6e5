/** Reads Antora's nav.adoc, with the place of each entry. */
import { decodeHTMLStrict } from 'entities';
import { createValueCounter } from '../config/limits.js';
import type { NavTree } from './nav-syntax.js';
import { createRoot, type OutlineKind, type OutlineNode } from './outline.js';

const ITEM_PREFIX = /^[ \t]*(\*+|-|\.+)[ \t]+(?=\S)/;
const TITLE_PREFIX = /^\.(?=[^\s.])/;
const DELIMITER = /^(?:--|\/{4,}|-{4,}|\.{4,}|={4,}|\+{4,})$/;
const CONDITIONAL = /^(?:ifn?def|ifeval|endif)::/;
const MACRO_START = /xref:|link:|mailto:|https?:\/\//;
const MACRO = /^(xref:)?([^[]+)\[((?:[^\]\\]|\\.)*)\]/;
const FORMATTING = /(?<![\p{L}\p{N}])([*_`]{1,2})(?=\S)(.{1,200}?)\1(?![\p{L}\p{N}])/gu;

function plainText(source: string): string {
  // Attributes may follow a link's text, which is then quoted if it has a comma.
  const [, quoted, bare] = /^(?:"([^"]*)"|([^,]*)), ?[\w-]+=/.exec(source) ?? [];
  return decodeHTMLStrict((quoted ?? bare ?? source).replace(FORMATTING, '$2').replaceAll('\\]', ']')).trim();
}

function createNode(kind: OutlineKind, line: string, start: number, prefix: string): OutlineNode {
  const node: OutlineNode = { kind, prefix, lines: [start, start + line.length + 1], children: [] };
  const at = line.search(MACRO_START);
  const [, xref, target, label] = (at >= 0 && MACRO.exec(line.slice(at))) || [];
  if (target === undefined) return { ...node, label: plainText(line.slice(prefix.length)) };
  if (!xref) return { ...node, label: plainText(label?.replace(/\^$/, '') || target) };
  const targetStart = start + at + xref.length;
  return { ...node, label: plainText(label ?? ''), target, targetSpan: [targetStart, targetStart + target.length] };
}

export function parseAntoraNav(text: string): NavTree<OutlineNode> {
  const root = createRoot();
  const count = createValueCounter();
  const conditionals: string[] = [];
  /** The title of the current list, or else the root. */
  let list = root;
  /** The last item at each level of the current list. As in AsciiDoc, any new marker starts a level. */
  let open: { marker: string; node: OutlineNode }[] = [];
  let delimiter: string | undefined;
  let [end, isAfterBlank] = [0, true];

  for (const line of text.slice(0, -1).split('\n')) {
    const [start, trimmed] = [end, line.trimEnd()];
    end += line.length + 1;
    const [prefix, marker] = (!delimiter && ITEM_PREFIX.exec(line)) || [];
    const last = open.at(-1)?.node;
    if (!delimiter && CONDITIONAL.test(line)) {
      conditionals.push(line);
      continue;
    }
    if (prefix && marker) {
      const level = open.findIndex((item) => item.marker === marker);
      if (level >= 0) open.length = level;
      count(open.length);
      const node = createNode('item', line, start, prefix);
      (open.at(-1)?.node ?? list).children.push(node);
      open.push({ marker, node });
    } else if (!delimiter && line.startsWith('include::')) {
      // The included items may be children of any open entry.
      for (const node of [list, ...open.map((item) => item.node)]) node.isKeptEmpty = true;
      const owner = last ?? list;
      if (!isAfterBlank) owner.lines = [owner.lines[0], end];
    } else if (delimiter || trimmed) {
      const isComment = (delimiter ?? line).startsWith('//');
      const wasInBlock = delimiter !== undefined;
      if (wasInBlock ? trimmed === delimiter : DELIMITER.test(trimmed)) delimiter = wasInBlock ? undefined : trimmed;
      if (last && (wasInBlock || !isAfterBlank) && !delimiter?.startsWith('//')) {
        // A line directly after an item continues it.
        if (!isComment) last.lines = [last.lines[0], end];
        if (wasInBlock) last.isKeptEmpty = true;
      } else if (!wasInBlock) {
        if (last) [list, open] = [root, []];
        if (TITLE_PREFIX.test(line)) {
          list = createNode('title', line, start, '.');
          root.children.push(list);
        }
      }
    }
    isAfterBlank = trimmed === '';
  }
  return { root, invariant: conditionals };
}
