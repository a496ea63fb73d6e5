/** What is done to the latest text of each imported page: links to changed names, conversion, and the check of links. */
import type { Catalog } from '../../indexes/catalog.js';
import { Resolver, splitAnchor } from '../../indexes/resolver.js';
import { Timeline } from '../../indexes/timeline.js';
import { convert } from '../../pages/conversion.js';
import { readDocument } from '../../pages/document.js';
import { foldName, lastSegment } from '../../pages/names.js';
import { type Reference, referencesIn } from '../../pages/references.js';
import { type Retargeting, relink } from '../../pages/relink.js';
import type { Settings } from '../../pages/settings.js';
import { decodeText } from '../../pages/text.js';
import type { Staging } from '../../store/staging.js';
import { builtInPage } from '../../wiki/starter.js';
import type { Item } from './gather.js';
import { type Arrival, pathOf } from './plan.js';
import type { ImportReport } from './report.js';

type Files = [path: string, oid: string | undefined][];

export interface Finishing {
  relinked: Files;
  converted: Files;
}

/** Points a link that names a page as the source did to that page's name in the wiki. */
function retargeter(names: Map<Item, string>): ((reference: Reference) => Retargeting | undefined) | undefined {
  const pages = [...names].filter(([{ kind }]) => kind === 'page');
  if (pages.every(([{ sourceName }, name]) => sourceName === name)) return undefined;
  const exact = new Map(pages.map(([{ sourceName }, name]) => [sourceName, name]));
  const folded = new Map(pages.toReversed().map(([{ sourceName }, name]) => [foldName(sourceName), name]));
  const find = (name: string): string | undefined => exact.get(name) ?? folded.get(foldName(name));
  return ({ kind, target }) => {
    const [from] = splitAnchor(target);
    const isRelative = kind === 'url' || from.startsWith('.');
    const to = isRelative
      ? undefined
      : (kind === 'template' && (find(`Template:${from}`) ?? find(`Template/${from}`))) ||
        find(from.replace(/^\//, ''));
    const leadsThere =
      to === undefined ||
      [from, `Template:${from}`, `Template/${from}`].some((name) => foldName(name).replace(/^\//, '') === foldName(to));
    return leadsThere ? undefined : { side: 'target', from, to };
  };
}

/** Converting a template would turn its parameters into text. */
const hasParameters = (text: string, format: string): boolean =>
  /<(noinclude|includeonly|onlyinclude)>/i.test(text) || (format === 'mediawiki' && /\{\{[{#]/.test(text));

export async function finishPages(
  arrivals: Arrival[],
  {
    names,
    catalog,
    settings,
    to,
  }: { names: Map<Item, string>; catalog: Catalog; settings: Settings; to: string | undefined },
  staging: Staging,
  report: ImportReport,
  onProgress: (done: number) => void,
): Promise<Finishing> {
  const finishing: Finishing = { relinked: [], converted: [] };
  const decide = retargeter(names);
  const resolver = new Resolver({ catalog, timeline: new Timeline(catalog.layout) });
  const unresolved = new Map<string, string>();

  for (const [done, { name, stem, revisions }] of arrivals.entries()) {
    onProgress(done);
    const { oid, format, size = 0 } = revisions.at(-1) ?? {};
    if (!oid || !format) continue;
    if (size > settings.limits.page) {
      report.losses.push(`${name}: it is larger than a page may be, so it is only offered as a download`);
      continue;
    }
    const path = pathOf(stem, format);
    const original = decodeText(await staging.objects.scan(oid));
    const text = (decide && relink(original, format, settings, decide)) ?? original;
    if (text !== original) finishing.relinked.push([path, await staging.addBlob(Buffer.from(text))]);

    for (const { reference } of referencesIn(readDocument(text, format, settings))) {
      const target = resolver.resolve(reference, { name, path });
      if (
        target.file ||
        target.url ||
        target.folder ||
        builtInPage(target.name) ||
        unresolved.has(foldName(target.name))
      )
        continue;
      unresolved.set(
        foldName(target.name),
        `${reference.kind === 'template' ? 'the template ' : ''}${target.name || lastSegment(reference.target)} (from ${name})`,
      );
    }
    if (!to || to === format) continue;
    if (hasParameters(text, format)) {
      report.losses.push(`${name}: it stays in ${format}, since it works as a template`);
      continue;
    }
    const converted = convert(text, { from: format, to, keepHeader: true, interwiki: settings.interwiki });
    for (const { line, message } of converted.losses) report.losses.push(`${name}: line ${line}: ${message}`);
    finishing.converted.push([path, undefined], [pathOf(stem, to), await staging.addBlob(Buffer.from(converted.text))]);
  }
  report.unresolved = [...unresolved.values()].sort();
  return finishing;
}
