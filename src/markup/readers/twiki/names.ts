/** How TWiki names topics and attachments. */
import type { Node } from '../../tree.js';
import { ParseState } from '../parse-state.js';

export class TwikiParseState extends ParseState {
  /** False between `<noautolink>` and its closing tag. */
  linksWikiWords = true;

  /**
   * `isInWeb` is true for a topic as TWiki stores it, where a bare name means a sibling topic in the same web. In other
   * text, a bare name is a full page name.
   */
  constructor(readonly isInWeb: boolean) {
    super();
  }
}

/** The variables that have the same value on nearly every site. */
export const STANDARD_VARIABLES = new Map([
  ['SYSTEMWEB', 'System'],
  ['TWIKIWEB', 'TWiki'],
  ['USERSWEB', 'Main'],
  ['MAINWEB', 'Main'],
  ['HOMEWEB', 'Main'],
  ['SANDBOXWEB', 'Sandbox'],
  ['TRASHWEB', 'Trash'],
  ['HOMETOPIC', 'WebHome'],
  ['WEBPREFSTOPIC', 'WebPreferences'],
  ['WIKIPREFSTOPIC', 'DefaultPreferences'],
  ['LOCALSITEPREFS', 'Main.SitePreferences'],
  ['NOTIFYTOPIC', 'WebNotify'],
  ['STATISTICSTOPIC', 'WebStatistics'],
  ['WIKIUSERSTOPIC', 'WikiUsers'],
]);

const WEB = /^(?:\p{Lu}[\p{L}\p{N}_]*[./])+(?=\p{Lu})/u;
const OWN_WEB = /^%(?:BASE|INCLUDING)?WEB%[./]/;
const OWN_FOLDER = /^(?:%ATTACHURL(?:PATH)?%|%PUBURL(?:PATH)?%\/%WEB%\/%TOPIC%)\/|^%ATTACHURL(?:PATH)?\{"([^"]*)"\}%$/;

/** Replaces the variables in `STANDARD_VARIABLES` with their values, and leaves the others. */
export const expandStandardVariables = (source: string): string =>
  source.replace(/%([A-Z]+)%/g, (variable, name: string) => STANDARD_VARIABLES.get(name) ?? variable);

/** Stored topics have no spaces in their names: `[[text formatting]]` links to TextFormatting. */
const toWikiWord = (words: string): string =>
  words.replace(/(?:^|\s+)(\S)/gu, (_all, first: string) => first.toUpperCase());

/** Converts a topic name to a page name: `Web.Topic` becomes `Web/Topic`. */
export function toPageName(topic: string, state: ParseState): string {
  const name = expandStandardVariables(topic).replace(OWN_WEB, '');
  const web = WEB.exec(name)?.[0];
  const isInWeb = state instanceof TwikiParseState && state.isInWeb;
  if (web) return web.replaceAll('.', '/') + (isInWeb ? toWikiWord(name.slice(web.length)) : name.slice(web.length));
  return isInWeb && /^[^:/]+$/.test(name) ? `./${toWikiWord(name)}` : name;
}

/** Returns the name of the attachment that a URL points to, or `undefined` if it is not an attachment's URL. */
export function toAttachmentName(url: string): string | undefined {
  if (OWN_FOLDER.test(url)) return url.replace(OWN_FOLDER, '$1');
  const path = /^%PUBURL(?:PATH)?%\/(.+)/.exec(url)?.[1];
  return path && expandStandardVariables(path);
}

/** Returns a wiki link to `Web.Topic#Anchor`. If `label` is empty, it displays `defaultLabel`. */
export function topicLink(source: string, label: Node[], defaultLabel: string, state: ParseState): Node {
  const [, written = '', anchor = ''] = /^([^#?]*)[^#]*(.*)$/s.exec(source) ?? [];
  const name = written && written !== '%TOPIC%' ? toPageName(written, state) : '';
  const target = name + anchor || '#';
  const children: Node[] =
    label.length > 0 || defaultLabel === target ? label : [{ type: 'text', value: defaultLabel }];
  return { type: 'wikiLink', target, children, ...(name && name !== written && { written }) };
}

/** The inverse of `toPageName`. */
export function formatTopicName(page: string): string {
  const name = page.replace(/^\.\/(?=[^/]+$)/, '');
  const web = WEB.exec(name)?.[0] ?? '';
  return web.replaceAll('/', '.') + name.slice(web.length);
}
