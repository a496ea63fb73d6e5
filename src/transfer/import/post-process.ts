/** Post-processes the latest text of each imported page: updates links, finds broken ones and converts the markup. */
import type { CatalogQuery } from '../../indexes/index.js';
import { convert } from '../../pages/conversion.js';
import { readDocument } from '../../pages/document.js';
import { foldName, lastSegment } from '../../pages/names.js';
import type { Layout } from '../../pages/paths.js';
import { findReferences, type Reference } from '../../pages/references.js';
import { type LinkChange, relink } from '../../pages/relink.js';
import type { Settings } from '../../pages/settings.js';
import { decodeText } from '../../pages/text.js';
import type { StagingRepository } from '../../store/objects/staging.js';
import { findBuiltInPage } from '../../wiki/starter.js';
import { createResolver, LinkRetargeter } from './links.js';
import { type PlannedImport, pathOf } from './plan.js';
import type { ImportReport } from './report.js';
import type { SourceItem } from './stage.js';

type FileChanges = [path: string, oid: string | undefined][];

export interface PostProcessResult {
  relinked: FileChanges;
  converted: FileChanges;
}

export interface PostProcessContext {
  names: Map<SourceItem, string>;
  sourceLayout: Layout;
  /** The catalog as it will be after the import. */
  catalog: CatalogQuery;
  settings: Settings;
  to: string | undefined;
}

/** Each single relink parses the page again. */
const MAX_SINGLE_RELINKS = 100;

/** Rewrites the stale links. If the markup cannot express them all, retries target by target to keep those it can. */
function relinkAll(
  text: string,
  format: string,
  settings: Settings,
  stale: Reference[],
  retarget: (reference: Reference) => LinkChange | undefined,
): string {
  const all = relink(text, format, settings, retarget);
  if (all !== undefined) return all;
  let result = text;
  for (const target of [...new Set(stale.map(({ target }) => target))].slice(0, MAX_SINGLE_RELINKS))
    result =
      relink(result, format, settings, (reference) =>
        reference.target === target ? retarget(reference) : undefined,
      ) ?? result;
  return result;
}

/** Converting a template would turn its parameters into text. */
const hasTemplateSyntax = (text: string, format: string): boolean =>
  /<(noinclude|includeonly|onlyinclude)>/i.test(text) || (format === 'mediawiki' && /\{\{[{#]/.test(text));

/**
 * Stages the relinked and converted texts and returns their file changes, for the caller to commit. Adds losses and
 * unresolved links to `report`.
 */
export async function postProcessPages(
  plans: PlannedImport[],
  { names, sourceLayout, catalog, settings, to }: PostProcessContext,
  staging: StagingRepository,
  report: ImportReport,
  onProgress: (done: number) => void,
): Promise<PostProcessResult> {
  const result: PostProcessResult = { relinked: [], converted: [] };
  const links = new LinkRetargeter(names, sourceLayout, catalog);
  const resolver = createResolver(catalog);
  const unresolved = new Map<string, string>();

  for (const [done, { item, name, stem, revisions }] of plans.entries()) {
    onProgress(done);
    const { oid, format, size = 0 } = revisions.at(-1) ?? {};
    if (!oid || !format) continue;
    if (size > settings.limits.page) {
      report.losses.push(`${name}: it is larger than a page may be, so it is only offered as a download`);
      continue;
    }
    const path = pathOf(stem, format);
    const original = decodeText(await staging.objects.scan(oid));
    const referencesOf = (source: string): Reference[] =>
      findReferences(readDocument(source, format, settings)).map(({ reference }) => reference);
    const isConverted = to !== undefined && to !== format;
    const retarget = (reference: Reference): LinkChange | undefined =>
      links.retarget(reference, { item, name, path, format, isConverted });
    const references = referencesOf(original);
    const stale = references.filter(retarget);
    const text = stale.length > 0 ? relinkAll(original, format, settings, stale, retarget) : original;
    if (text !== original) result.relinked.push([path, await staging.addBlob(Buffer.from(text))]);

    for (const reference of text === original ? references : referencesOf(text)) {
      const target = resolver.resolve(reference, { name, path });
      if (
        target.file ||
        target.url ||
        target.folder ||
        findBuiltInPage(target.name) ||
        unresolved.has(foldName(target.name))
      )
        continue;
      unresolved.set(
        foldName(target.name),
        `${reference.kind === 'template' ? 'the template ' : ''}${target.name || lastSegment(reference.target)} (from ${name})`,
      );
    }
    if (!isConverted) continue;
    if (hasTemplateSyntax(text, format)) {
      report.losses.push(`${name}: it stays in ${format}, since it works as a template`);
      continue;
    }
    const converted = convert(text, { from: format, to, keepHeader: true, interwiki: settings.interwiki });
    for (const { line, message } of converted.losses) report.losses.push(`${name}: line ${line}: ${message}`);
    result.converted.push([path, undefined], [pathOf(stem, to), await staging.addBlob(Buffer.from(converted.text))]);
  }
  report.unresolved = [...unresolved.values()].sort();
  return result;
}
