/** Marks the current section in the table of contents as the page scrolls. */
export function markCurrentSection(): void {
  const entries = [...document.querySelectorAll<HTMLAnchorElement>('.contents a')].map((link) => ({
    link,
    heading: document.getElementById(decodeURIComponent(link.hash.slice(1))),
  }));
  const mark = (): void => {
    const current = entries.findLast(({ heading }) => heading && heading.getBoundingClientRect().top < innerHeight / 4);
    for (const { link } of entries) link.ariaCurrent = link === current?.link ? 'location' : null;
  };
  if (entries.length > 0) addEventListener('scroll', mark, { passive: true });
  mark();
}
