/** Gives pages and files titles that MediaWiki accepts, no two of them alike. */
import type { WikiFile } from '../../../indexes/catalog.js';
import { lastSegment } from '../../../pages/names.js';
import { CANONICAL_NAMESPACES } from '../../mediawiki-namespaces.js';

export interface Title {
  namespace: number;
  /** With the namespace's prefix. */
  text: string;
}

/** Leaves room for a number within MediaWiki's limit of 255. */
const MAX_BYTES = 240;
const FORBIDDEN = /[#<>[\]|{}\ufffd\p{Cc}]|%(?=[\da-f]{2})|&(?=\w+;)|~{3,}|^:/giu;
const KEYS = new Map([...CANONICAL_NAMESPACES].map(([key, name]) => [name.toLowerCase(), key]));

function legal(name: string): string {
  const characters = [
    ...name
      .replace(FORBIDDEN, '-')
      .replace(/[_\s]+/g, ' ')
      .trim(),
  ];
  while (Buffer.byteLength(characters.join('')) > MAX_BYTES) characters.pop();
  return (
    characters
      .join('')
      .trim()
      .replace(/^./u, (first) => first.toUpperCase()) || '-'
  );
}

function titleFor(name: string): Title {
  const [, prefix = '', rest = ''] = /^([^:]+):(.+)$/s.exec(name.replace(/^Template\//, 'Template:')) ?? [];
  const namespace = KEYS.get(prefix.replaceAll('_', ' ').trim().toLowerCase()) ?? 0;
  if (namespace > 0) return { namespace, text: `${CANONICAL_NAMESPACES.get(namespace)}:${legal(rest)}` };
  // No page can be stored under `Special:` or `Media:`.
  return { namespace: 0, text: legal(namespace < 0 ? `${prefix} - ${rest}` : name) };
}

export class Titles {
  private readonly given = new Map<WikiFile, Title>();
  private readonly taken = new Map<string, WikiFile>();

  /** A file and a page may have the same title, which makes the page the file's description. */
  of(file: WikiFile): Title {
    const title = this.given.get(file) ?? this.choose(file);
    this.given.set(file, title);
    this.taken.set(file.kind + title.text, file);
    return title;
  }

  fileDescribedBy(page: WikiFile): WikiFile | undefined {
    return this.taken.get(`attachment${this.of(page).text}`);
  }

  private choose({ kind, name }: WikiFile): Title {
    const wanted = titleFor(kind === 'page' ? name : `File:${lastSegment(name).replace(/[:\\]/g, '-')}`);
    let { text } = wanted;
    for (let number = 2; this.taken.has(kind + text); number++)
      text = wanted.text.replace(kind === 'page' ? /()$/ : /(\.[^.]*)?$/, ` (${number})$1`);
    return { ...wanted, text };
  }
}
