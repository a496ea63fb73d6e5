/** The form fields that say who holds each right: a minimum role, plus a list of accounts and groups. */
import { ROLES } from '../../../access/person.js';
import type { Rights } from '../../../access/rule-edits.js';
import { RIGHTS, type Right } from '../../../access/rules.js';
import { Refusal } from '../../../pages/refusal.js';
import type { RequestContext } from '../../http/request-context.js';
import { parseList } from './parse-list.js';

/** The widest first. With `admin`, only admins and those named hold the right. */
const LEVELS: string[] = ['anyone', ...ROLES];

export type RightsFields = Record<Right, { level: string; names: string }>;

const mapRights = <Value>(make: (right: Right) => Value): Record<Right, Value> =>
  Object.fromEntries(RIGHTS.map((right) => [right, make(right)])) as Record<Right, Value>;

export const toRightsFields = (rights: Rights = {}): RightsFields =>
  mapRights((right) => {
    const to = rights[right];
    const level = to ? (LEVELS.find((one) => to.includes(one)) ?? 'admin') : '';
    return { level, names: level === 'anyone' ? '' : (to ?? []).filter((word) => !LEVELS.includes(word)).join(', ') };
  });

export const postedRightsFields = (request: RequestContext): RightsFields =>
  mapRights((right) => ({ level: request.field(right), names: request.field(`${right}-names`) }));

/**
 * Returns the rights in the posted form. A right whose fields are unchanged keeps its exact value from `current`.
 * Throws if “Anyone” is combined with names.
 */
export function postedRights(request: RequestContext, current: Rights = {}): Rights {
  const [posted, shown] = [postedRightsFields(request), toRightsFields(current)];
  return mapRights((right) => {
    const { level, names: typed } = posted[right];
    if (level === shown[right].level && typed === shown[right].names) return current[right];
    const names = parseList(typed);
    if (level === 'anyone' && names.length > 0)
      throw new Refusal('invalid', '“Anyone” includes everybody. To admit only some, choose “Only those named”.');
    if (LEVELS.includes(level) && (level !== 'admin' || names.length === 0)) return [level, ...names];
    return names.length > 0 ? names : undefined;
  });
}
