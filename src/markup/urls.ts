const SAFE_SCHEMES = new Set(
  'http https mailto ftp ftps sftp ssh git tel sms irc ircs xmpp matrix news nntp geo magnet'.split(' '),
);
const IMAGE_DATA_URL = /^data:image\/(png|gif|jpeg|webp|avif);/i;

/** Returns the scheme as a browser would parse it, ignoring spaces and control characters. */
function schemeOf(url: string): string | undefined {
  return /^([a-z][a-z\d+.-]*):/i.exec(url.replace(/[\p{Cc} ]/gu, ''))?.[1]?.toLowerCase();
}

/** Whether a URL leads to another site by a known scheme. `Template:Film` does not. */
export const isExternal = (url: string): boolean => url.startsWith('//') || SAFE_SCHEMES.has(schemeOf(url) ?? '');

/** Whether a URL can be followed or loaded without running script, judged by an allow-list of schemes. */
export const isSafeUrl = (url: string, use: 'link' | 'image'): boolean =>
  schemeOf(url) === undefined || isExternal(url) || (use === 'image' && IMAGE_DATA_URL.test(url));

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

/** Percent-encodes the characters that are not allowed in a URL, and keeps existing escapes. */
export const percentEncode = (url: string): string =>
  encodeURI(url.toWellFormed())
    .replace(/%25([\da-f]{2})/gi, '%$1')
    .replace(/^(\w+:\/\/)%5B([\da-f:.]+)%5D/i, '$1[$2]');
