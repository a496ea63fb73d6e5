import type { AlertKind, Node } from '../../tree.js';
import { attribute, childElements, classesOf, type Element, isElement, rawText } from './dom.js';
import { asLine } from './flow.js';
import { definitionList, list } from './lists.js';
import { blockRule, type ElementRule, type Scope } from './scope.js';
import { isHeading } from './survey.js';
import { table } from './tables.js';

const LANGUAGE_CLASS = /^(?:language|lang|highlight-source|highlight)-(?!default$|none$)(.+)$/;
const ALERT_CLASS = /^(?:(?:markdown-)?alert-)?(note|tip|important|warning|caution)$/;
const ALERT_TITLE_CLASS = /^(?:markdown-)?alert-title$/;

function heading(element: Element, scope: Scope): Node | undefined {
  const isWordTitle = element.tagName === 'p' && classesOf(element).includes('MsoTitle');
  if (!isHeading(element) && !isWordTitle) return undefined;
  const children = asLine(scope.page.blocks(element.childNodes, { ...scope, isTitle: true }));
  return { type: 'heading', depth: isWordTitle ? 1 : Number(element.tagName[1]), children };
}

/** Highlighters name the language on the code itself, or on one of the two elements around it. */
function languageOf(pre: Element): string | undefined {
  const around = [pre.parentNode, pre.parentNode && isElement(pre.parentNode) ? pre.parentNode.parentNode : null];
  const candidates = [
    ...childElements(pre).slice(0, 1),
    pre,
    ...around.filter((one) => one !== null).filter(isElement),
  ];
  const named = candidates.flatMap(classesOf).map((name) => LANGUAGE_CLASS.exec(name)?.[1]);
  return named.find(Boolean) ?? attribute(pre, 'data-lang');
}

function code(element: Element, { page }: Scope): Node | undefined {
  if (!/^(?:pre|xmp|listing|plaintext)$/.test(element.tagName)) return undefined;
  const value = rawText(element, (inner) => !page.omits(inner)).replace(/\n$/, '');
  return { type: 'code', value, lang: languageOf(element) };
}

function quote(element: Element, scope: Scope): Node | undefined {
  if (element.tagName !== 'blockquote') return undefined;
  return { type: 'blockquote', children: scope.page.blocks(element.childNodes, scope) };
}

/** Our own alerts and GitHub's, and the admonitions of Sphinx and MkDocs. */
function alert(element: Element, scope: Scope): Node | undefined {
  const classes = classesOf(element);
  if (!classes.some((name) => /^(?:alert|markdown-alert|admonition)$/.test(name))) return undefined;
  const kind = classes.map((name) => ALERT_CLASS.exec(name)?.[1]).find(Boolean);
  if (!kind) return undefined;
  const repeatsKind = (child: Element): boolean =>
    classesOf(child).some(
      (name) => ALERT_TITLE_CLASS.test(name) || (name === 'admonition-title' && rawText(child).toLowerCase() === kind),
    );
  const content = element.childNodes.filter((child) => !isElement(child) || !repeatsKind(child));
  return { type: 'alert', kind: kind as AlertKind, children: scope.page.blocks(content, scope) };
}

/** The line above a page's footnotes goes with them. */
function rule(element: Element): Node | undefined {
  const parent = element.parentNode;
  if (element.tagName !== 'hr' || (parent && isElement(parent) && classesOf(parent).includes('footnotes')))
    return undefined;
  return { type: 'thematicBreak' };
}

export const BLOCK_RULES: ElementRule[] = [heading, code, quote, alert, rule, list, definitionList, table].map(
  blockRule,
);
