import type { AlertKind, Node } from '../../tree.js';
import { flattenToInline } from './block-builder.js';
import { blockRule, type ElementContext, type ElementRule } from './context.js';
import { isHeading } from './document-scan.js';
import { attribute, childElements, classesOf, type Element, isElement, rawText } from './dom.js';
import { readDefinitionList, readList } from './lists.js';
import { readTable } from './tables.js';

const LANGUAGE_CLASS = /^(?:language|lang|highlight-source|highlight)-(?!default$|none$)(.+)$/;
const ALERT_CLASS = /^(?:(?:markdown-)?alert-)?(note|tip|important|warning|caution)$/;
const ALERT_TITLE_CLASS = /^(?:markdown-)?alert-title$/;

function readHeading(element: Element, context: ElementContext): Node | undefined {
  const isWordTitle = element.tagName === 'p' && classesOf(element).includes('MsoTitle');
  if (!isHeading(element) && !isWordTitle) return undefined;
  const children = flattenToInline(context.reader.readBlocks(element.childNodes, { ...context, isHeader: true }));
  return { type: 'heading', depth: isWordTitle ? 1 : Number(element.tagName[1]), children };
}

/** Highlighters name the language on the code itself, or on one of the two elements around it. */
function languageOf(pre: Element): string | undefined {
  const ancestors = [pre.parentNode, pre.parentNode && isElement(pre.parentNode) ? pre.parentNode.parentNode : null];
  const candidates = [
    ...childElements(pre).slice(0, 1),
    pre,
    ...ancestors.filter((ancestor) => ancestor !== null).filter(isElement),
  ];
  const named = candidates.flatMap(classesOf).map((name) => LANGUAGE_CLASS.exec(name)?.[1]);
  return named.find(Boolean) ?? attribute(pre, 'data-lang');
}

function readCode(element: Element, { reader }: ElementContext): Node | undefined {
  if (!/^(?:pre|xmp|listing|plaintext)$/.test(element.tagName)) return undefined;
  const value = rawText(element, (inner) => !reader.isOmitted(inner)).replace(/\n$/, '');
  return { type: 'code', value, lang: languageOf(element) };
}

function readQuote(element: Element, context: ElementContext): Node | undefined {
  if (element.tagName !== 'blockquote') return undefined;
  return { type: 'blockquote', children: context.reader.readBlocks(element.childNodes, context) };
}

/** Reads Sheaf's and GitHub's alerts, and the admonitions of Sphinx and MkDocs. */
function readAlert(element: Element, context: ElementContext): Node | undefined {
  const classes = classesOf(element);
  if (!classes.some((name) => /^(?:alert|markdown-alert|admonition)$/.test(name))) return undefined;
  const kind = classes.map((name) => ALERT_CLASS.exec(name)?.[1]).find(Boolean);
  if (!kind) return undefined;
  const repeatsKind = (child: Element): boolean =>
    classesOf(child).some(
      (name) => ALERT_TITLE_CLASS.test(name) || (name === 'admonition-title' && rawText(child).toLowerCase() === kind),
    );
  const content = element.childNodes.filter((child) => !isElement(child) || !repeatsKind(child));
  return { type: 'alert', kind: kind as AlertKind, children: context.reader.readBlocks(content, context) };
}

/** The `<hr>` above a page's footnotes is dropped. */
function readThematicBreak(element: Element): Node | undefined {
  const parent = element.parentNode;
  if (element.tagName !== 'hr' || (parent && isElement(parent) && classesOf(parent).includes('footnotes')))
    return undefined;
  return { type: 'thematicBreak' };
}

export const BLOCK_RULES: ElementRule[] = [
  readHeading,
  readCode,
  readQuote,
  readAlert,
  readThematicBreak,
  readList,
  readDefinitionList,
  readTable,
].map(blockRule);
