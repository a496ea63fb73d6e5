/** The gate's checks against a change that would publish other files as a side effect. */
import type { CatalogQuery } from '../indexes/index.js';
import type { Location } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import type { Settings } from '../pages/settings.js';
import { admitsMore } from './grants.js';
import { parsePattern } from './patterns.js';
import type { ReadAccess } from './read-access.js';
import { findPatternRefusal } from './rule-warnings.js';
import { asAttachment, type HasPage, type Rules } from './rules.js';

/**
 * Returns why wiki.yaml may not change to `next` (`undefined` for its removal), or `undefined` if it may. Only new
 * patterns are checked, so that an existing bad one blocks no other change. `files` includes those being added.
 */
export function findSettingsRefusal(rules: Rules, next: Settings | undefined, files: Location[]): Refusal | undefined {
  if (rules.restrictsReading && !next)
    return new Refusal('invalid', 'Removing wiki.yaml would publish every private page. Remove its read rules first.');
  if (rules.restrictsReading && next?.layout !== rules.layout) {
    return new Refusal(
      'invalid',
      'Another layout gives pages other names, which the read rules would not protect. Remove those rules first.',
    );
  }
  const existingPatterns = new Set(rules.source.flatMap(({ pages }) => pages));
  return next?.access
    .flatMap(({ pages }) => pages.filter((written) => !existingPatterns.has(written)))
    .map((written) => findPatternRefusal(parsePattern(written, next.layout), files))
    .find(Boolean);
}

export interface NewPage {
  /** The page's name. */
  name: string;
  /** Whether a page exists after the change. */
  hasPage: HasPage;
  /** The paths that the change removes. */
  removedPaths: ReadonlySet<string>;
}

/**
 * Returns a refusal if a new page would widen access to attachments under it, or else `undefined`. That can happen
 * because an attachment follows the rules of the nearest page above it.
 */
export function findNewPageRefusal(catalog: CatalogQuery, access: ReadAccess, newPage: NewPage): Refusal | undefined {
  const { name, hasPage, removedPaths } = newPage;
  const { rules } = access;
  const widensAccess = catalog
    .below(name)
    .filter((file) => asAttachment(file).kind === 'attachment' && !removedPaths.has(file.path))
    .some(
      (file) =>
        admitsMore(access.grantsForFile(file, hasPage), access.grantsForFile(file)) ||
        admitsMore(rules.grants('edit', file, hasPage), rules.grants('edit', file)),
    );
  return widensAccess
    ? new Refusal('forbidden', 'A page called “{name}” would open files under it to more people. Ask an admin.', {
        name,
      })
    : undefined;
}
