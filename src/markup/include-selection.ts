/** Selects the part of a file that an `include` node asks for. */
import type { Include } from './tree.js';

/** The region markers of mdBook, pymdownx and AsciiDoc. Group 1 is set on an end marker, and group 2 is the name. */
const MARKERS = [
  /\bANCHOR(_END)?:\s*([\p{L}\p{N}_-]+)/u,
  /-8<-+[ \t]+\[[ \t]*(?:start|(end))[ \t]*:[ \t]*([\w-]+)[ \t]*\]/i,
  /\b(?:tag|(end))::([^\s[\]]{1,200})\[\](?!\S)/,
];

function findMarker(line: string): { name: string; isEnd: boolean } | undefined {
  for (const pattern of MARKERS) {
    const match = pattern.exec(line);
    if (match) return { name: match[2] ?? '', isEnd: match[1] !== undefined };
  }
  return undefined;
}

/** A region may come in several parts, and one without an end marker runs to the end of the file. */
function selectRegions(lines: string[], names: string[]): string[] | undefined {
  const wanted = new Set(names);
  const missing = new Set(names);
  const open = new Set<string>();
  const selected = lines.filter((line) => {
    const marker = findMarker(line);
    if (!marker) return open.size > 0;
    if (marker.isEnd) open.delete(marker.name);
    else if (wanted.has(marker.name)) {
      open.add(marker.name);
      missing.delete(marker.name);
    }
    return false;
  });
  return missing.size > 0 ? undefined : selected;
}

function selectBetween(lines: string[], { startAfter, endBefore }: Include): string[] | undefined {
  const start = startAfter ? lines.findIndex((line) => line.includes(startAfter)) : -1;
  if (startAfter && start < 0) return undefined;
  const rest = lines.slice(start + 1);
  const end = endBefore ? rest.findIndex((line) => line.includes(endBefore)) : rest.length;
  return end < 0 ? undefined : rest.slice(0, end);
}

/** Lines come in the file's order and once each, so that repeated ranges cannot multiply the file. */
function selectRanges(lines: string[], ranges: NonNullable<Include['lines']>): string[] {
  const toIndex = (number: number): number => (number < 0 ? lines.length + number : number - 1);
  const lastByFirst = new Map<number, number>();
  for (const [first, last] of ranges) {
    const start = Math.max(0, toIndex(first));
    lastByFirst.set(start, Math.max(toIndex(last), lastByFirst.get(start) ?? -1));
  }
  let reach = -1;
  return lines.filter((_line, index) => {
    reach = Math.max(reach, lastByFirst.get(index) ?? -1);
    return index <= reach;
  });
}

/**
 * Returns the selected lines without region markers or a final line break, or `undefined` if a region or a text is not
 * in the file. Regions apply first, then `startAfter` and `endBefore`, and `lines` counts within what they leave.
 */
export function selectIncluded(text: string, include: Include): string | undefined {
  const all = text.replace(/\r?\n$/, '').split(/\r?\n/);
  const regions = include.regions?.length ? selectRegions(all, include.regions) : all;
  const between = regions && selectBetween(regions, include);
  if (!between) return undefined;
  const selected = include.lines?.length ? selectRanges(between, include.lines) : between;
  return selected.filter((line) => !findMarker(line)).join('\n');
}
