/** Assigns pages and files unique titles that MediaWiki accepts. */
import type { WikiFile } from '../../../indexes/index.js';
import { lastSegment } from '../../../pages/names.js';
import { CANONICAL_NAMESPACES } from '../../mediawiki-namespaces.js';

export interface Title {
  namespace: number;
  /** With the namespace's prefix. */
  text: string;
}

/** Leaves room for a numeric suffix within MediaWiki's limit of 255 bytes. */
const MAX_BYTES = 240;
const FORBIDDEN = /[#<>[\]|{}\ufffd\p{Cc}]|%(?=[\da-f]{2})|&(?=\w+;)|~{3,}|^:/giu;
const NAMESPACES_BY_NAME = new Map([...CANONICAL_NAMESPACES].map(([key, name]) => [name.toLowerCase(), key]));

function toLegalTitle(name: string): string {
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

function toTitle(name: string): Title {
  const [, prefix = '', rest = ''] = /^([^:]+):(.+)$/s.exec(name.replace(/^Template\//, 'Template:')) ?? [];
  const namespace = NAMESPACES_BY_NAME.get(prefix.replaceAll('_', ' ').trim().toLowerCase()) ?? 0;
  if (namespace > 0) return { namespace, text: `${CANONICAL_NAMESPACES.get(namespace)}:${toLegalTitle(rest)}` };
  // No page can be stored under `Special:` or `Media:`.
  return { namespace: 0, text: toLegalTitle(namespace < 0 ? `${prefix} - ${rest}` : name) };
}

export class TitleAllocator {
  private readonly titlesByFile = new Map<WikiFile, Title>();
  private readonly filesByTitle = new Map<string, WikiFile>();

  /** Assigns the title on first use. A file and a page may share one, which makes the page the file's description. */
  titleOf(file: WikiFile): Title {
    const title = this.titlesByFile.get(file) ?? this.allocate(file);
    this.titlesByFile.set(file, title);
    this.filesByTitle.set(file.kind + title.text, file);
    return title;
  }

  fileDescribedBy(page: WikiFile): WikiFile | undefined {
    return this.filesByTitle.get(`attachment${this.titleOf(page).text}`);
  }

  private allocate({ kind, name }: WikiFile): Title {
    const preferred = toTitle(kind === 'page' ? name : `File:${lastSegment(name).replace(/[:\\]/g, '-')}`);
    let { text } = preferred;
    for (let number = 2; this.filesByTitle.has(kind + text); number++)
      text = preferred.text.replace(kind === 'page' ? /()$/ : /(\.[^.]*)?$/, ` (${number})$1`);
    return { ...preferred, text };
  }
}
