/** Extracts the restrictions on reading from acl.auth.php. */
import { percentDecode } from '../../../markup/urls.js';

const EVERYONE = '@ALL';
const EVERYWHERE = '*';

/** Maps each page or namespace to whether its rules let each user or group read it. */
function parseReadPermissions(text: string): Map<string, Map<string, boolean>> {
  const scopes = new Map([[EVERYWHERE, new Map<string, boolean>()]]);
  for (const line of text.split('\n')) {
    const [scope, subject, level] = line.replace(/#.*/, '').trim().split(/\s+/);
    if (!scope || !subject || !level) continue;
    const readers = scopes.get(scope) ?? new Map<string, boolean>();
    const who = percentDecode(subject);
    scopes.set(scope, readers.set(who, readers.get(who) || Number(level) > 0));
  }
  return scopes;
}

/**
 * Yields the pages and namespaces that someone may not read, as patterns for access rules. DokuWiki uses the nearest
 * scope that has a rule for a person, and the highest level there. A person with no rule at all is denied.
 */
export function* readRestrictions(text: string): Generator<[pattern: string, details: string]> {
  for (const [scope, readers] of parseReadPermissions(text)) {
    if (readers.get(EVERYONE)) continue;
    const pattern = scope.replaceAll(':', '/').replace(/\*$/, '**');
    const [allowed, denied] = [true, false].map((mayRead) =>
      [...readers.keys()].filter((who) => readers.get(who) === mayRead).join(', '),
    );
    if (readers.has(EVERYONE) || scope === EVERYWHERE)
      yield [pattern, `only ${allowed || 'administrators'} could read`];
    else if (denied) yield [pattern, `${denied} could not read`];
  }
}
