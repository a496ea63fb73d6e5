/** Large pictures are shown as resized copies, so this links each one to its original. */
export function linkPicturesToOriginals(): void {
  for (const picture of document.querySelectorAll<HTMLImageElement>('article img[src*="?width="]:not(a img)')) {
    const original = new URL(picture.src);
    if (original.origin !== location.origin) continue;
    original.search = '';
    const link = Object.assign(document.createElement('a'), { href: original.href });
    if (!picture.alt) link.ariaLabel = decodeURIComponent(original.pathname.split('/').at(-1) ?? '');
    picture.replaceWith(link);
    link.append(picture);
  }
}
