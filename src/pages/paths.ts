/** How names map to paths in the repository and back. docs/storage-format.md documents these rules. */
import { percentDecode } from '../markup/urls.js';
import { lastSegment, withoutAccents } from './names.js';
import { Refusal } from './refusal.js';
import { decodeWindows1252 } from './text.js';

export type Layout = 'sharded' | 'plain';

export const SETTINGS_PATH = 'wiki.yaml';
/** The files that give the order of a folder's pages: Sheaf's own, and that of Azure DevOps. */
export const ORDER_FILE = '.page-order';
export const AZURE_ORDER_FILE = '.order';
const MAX_SEGMENT_BYTES = 200;
const MAX_PATH_BYTES = 1000;

/** In the first release such files were attachments. They keep the access and the addresses that they had then. */
const ATTACHABLE_FORMATS = new Map([
  ['mdx', 'mdx'],
  ['adoc', 'asciidoc'],
  ['asciidoc', 'asciidoc'],
  ['rst', 'rst'],
  ['rest', 'rst'],
  ['org', 'org'],
]);

const FORMAT_BY_EXTENSION = new Map([
  ...ATTACHABLE_FORMATS,
  ['md', 'markdown'],
  ['markdown', 'markdown'],
  ['wiki', 'mediawiki'],
  ...['phpwiki', 'mediawiki', 'creole', 'textile', 'dokuwiki', 'twiki', 'tracwiki', 'confluence'].map(
    (format): [string, string] => [format, format],
  ),
]);

const UNPORTABLE = /[<>:"\\|?*\p{Cc}]|[. ]$/u;
const DEVICE_NAME = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|conin\$|conout\$) *(\.|$)/i;
/** The names that some file systems treat as `.git`. */
const GIT_FOLDER = /^(\.git|git~\d)$/i;
/** Characters that macOS ignores in file names. */
const IGNORABLE = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;

/** Returns the extension without its dot, or `''` if there is none. A leading dot does not start one. */
export function extensionOf(path: string): string {
  const file = lastSegment(path);
  return file.lastIndexOf('.') > 0 ? file.slice(file.lastIndexOf('.') + 1) : '';
}

/** Removes the extension and its dot. The path must have an extension. */
export const withoutExtension = (path: string): string => path.slice(0, path.length - extensionOf(path).length - 1);

/** Returns the markup of a page file, or `undefined` for any other file. */
export const formatOf = (path: string): string | undefined => FORMAT_BY_EXTENSION.get(extensionOf(path).toLowerCase());

/** Whether a file is a page and cannot be treated as an attachment too, as one in AsciiDoc can. */
export const isPageOnly = (path: string): boolean =>
  formatOf(path) !== undefined && !ATTACHABLE_FORMATS.has(extensionOf(path).toLowerCase());

/** Registers an extension, so that its files are pages in `format`. */
export function addPageExtension(extension: string, format: string): void {
  FORMAT_BY_EXTENSION.set(extension, format);
}

/** Returns the first two letters or digits of the first segment, unaccented and lower-cased, or `_` if it has none. */
export function shardOf(name: string): string {
  const [first = ''] = name.split('/');
  const letters = withoutAccents(first)
    .toLowerCase()
    .match(/[\p{L}\p{N}]/gu);
  return letters?.slice(0, 2).join('') ?? '_';
}

const percentEncodeCharacter = (character: string): string =>
  [...Buffer.from(character)].map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('');

/** Percent-encodes only what Windows or macOS cannot check out. */
export function encodeSegment(segment: string): string {
  const encoded = segment.replace(/[<>:"\\|?*%\p{Cc}]|^\.|[. ]$/gu, percentEncodeCharacter);
  return DEVICE_NAME.test(encoded) || GIT_FOLDER.test(encoded)
    ? encoded.replace(/^./, percentEncodeCharacter)
    : encoded;
}

/** An encoded slash stays encoded: a name has exactly as many segments as its path. */
function decodePath(path: string): string {
  // The store represents bytes that are not UTF-8 as lone surrogates.
  const wellFormed = path.isWellFormed()
    ? path
    : path.replace(/\p{Surrogate}/gu, (unit) => decodeWindows1252(Buffer.of(unit.charCodeAt(0))));
  return wellFormed.includes('%') ? percentDecode(wellFormed.replace(/%(2f)/gi, '%25$1')) : wellFormed;
}

/** Throws a `Refusal` if the name is not valid for a new page or file. */
export function assertValidName(name: string): void {
  const segments = name.split('/');
  if (segments.some((segment) => ['', '.', '..'].includes(segment)) || !name.isWellFormed()) {
    throw new Refusal('invalid', '“{name}” cannot be a name: no part of it may be empty, “.” or “..”.', { name });
  }
  const encoded = segments.map(encodeSegment);
  if (encoded.some((segment) => Buffer.byteLength(segment) > MAX_SEGMENT_BYTES)) {
    throw new Refusal('invalid', 'Each part of a name is limited to {limit} bytes.', { limit: MAX_SEGMENT_BYTES });
  }
  if (Buffer.byteLength(encoded.join('/')) > MAX_PATH_BYTES) {
    throw new Refusal('invalid', 'A whole name is limited to {limit} bytes.', { limit: MAX_PATH_BYTES });
  }
}

/** Returns a name's standard path, without an extension. It is also the folder of a page's attachments and subpages. */
export function canonicalStem(name: string, layout: Layout): string {
  const encoded = name.split('/').map(encodeSegment).join('/');
  return layout === 'plain' ? encoded : `pages/${shardOf(name)}/${encoded}`;
}

export interface Location {
  kind: 'page' | 'attachment' | 'review' | 'other';
  /**
   * The name of the page or attachment, such as `Nile River/map.png`. For a review, the name of the reviewed page.
   * For any other file, its path.
   */
  name: string;
  /** For a page in a markup whose files can be attachments too, its name as one, such as `Nile River/notes.org`. */
  attachmentName?: string;
}

const REVIEW_PATH = /^reviews\/(.+)\/([^/]+)\.review\.md$/s;

export const reviewPath = (page: string, account: string): string =>
  `reviews/${canonicalStem(page, 'plain')}/${encodeSegment(account)}.review.md`;

/** Returns the account whose review is at a path, or `''` if it is not a review's path. */
export const reviewerAt = (path: string): string => decodePath(REVIEW_PATH.exec(path)?.[2] ?? '');

/** Returns the kind of file that a path holds, and its name in the wiki. */
export function locate(path: string, layout: Layout): Location {
  const reviewed = REVIEW_PATH.exec(path)?.[1];
  if (reviewed) return { kind: 'review', name: decodePath(reviewed).normalize('NFC') };
  const contentPath = layout === 'plain' ? path : /^pages\/(?:[^/]{1,2}\/)?(.+)$/su.exec(path.normalize('NFC'))?.[1];
  if (contentPath === undefined || path === SETTINGS_PATH) return { kind: 'other', name: path };
  if (/(^|\/)\./.test(contentPath)) return { kind: 'other', name: decodePath(contentPath) };
  const extension = extensionOf(contentPath).toLowerCase();
  const isPage = FORMAT_BY_EXTENSION.has(extension);
  const name = decodePath(isPage ? contentPath.slice(0, -extension.length - 1) : contentPath).normalize('NFC');
  if (!ATTACHABLE_FORMATS.has(extension)) return { kind: isPage ? 'page' : 'attachment', name };
  return { kind: 'page', name, attachmentName: decodePath(contentPath).normalize('NFC') };
}

export const isOrderFile = (path: string): boolean => [ORDER_FILE, AZURE_ORDER_FILE].includes(lastSegment(path));

/** Whether every common file system can hold a file at this path. */
export function isPortable(path: string): boolean {
  const isPortableSegment = (segment: string): boolean =>
    segment !== '' &&
    !UNPORTABLE.test(segment) &&
    !DEVICE_NAME.test(segment) &&
    !GIT_FOLDER.test(segment.replace(IGNORABLE, '')) &&
    Buffer.byteLength(segment) <= 255;
  return (
    path.isWellFormed() && Buffer.byteLength(path) <= 2 * MAX_PATH_BYTES && path.split('/').every(isPortableSegment)
  );
}
