const SAFE_SCHEMES = new Set(
  'http https mailto ftp ftps sftp ssh git tel sms irc ircs xmpp matrix news nntp geo magnet'.split(' '),
);
const INLINE_PICTURE = /^data:image\/(png|gif|jpeg|webp|avif);/i;

/** The scheme as a browser would read it: it skips blanks and control characters. */
function schemeOf(url: string): string | undefined {
  return /^([a-z][a-z\d+.-]*):/i.exec(url.replace(/[\p{Cc} ]/gu, ''))?.[1]?.toLowerCase();
}

/** Whether a URL leads to another site by a scheme that we know. `Template:Film` does not. */
export const isExternal = (url: string): boolean => url.startsWith('//') || SAFE_SCHEMES.has(schemeOf(url) ?? '');

/** Whether following or loading a URL cannot run script. This is an allow-list. */
export const isSafeUrl = (url: string, use: 'link' | 'image'): boolean =>
  schemeOf(url) === undefined || isExternal(url) || (use === 'image' && INLINE_PICTURE.test(url));

/** Decodes percent escapes, and leaves those that are not UTF-8 as they are. */
export function percentDecode(encoded: string): string {
  if (!encoded.includes('%')) return encoded;
  return encoded.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

/** Encodes what may not stand in a URL, and keeps the escapes that are there. */
export const percentEncode = (url: string): string =>
  encodeURI(url.toWellFormed())
    .replace(/%25([\da-f]{2})/gi, '%$1')
    .replace(/^(\w+:\/\/)%5B([\da-f:.]+)%5D/i, '$1[$2]');
