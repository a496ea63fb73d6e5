/** The fields in which an admin says who holds each right: a choice of role, and names and groups besides. */
import { ROLES } from '../../../access/person.js';
import type { Rights } from '../../../access/rule-edits.js';
import { RIGHTS, type Right } from '../../../access/rules.js';
import { Refusal } from '../../../pages/refusal.js';
import type { Visit } from '../../http/request-context.js';
import { listIn } from './frame.js';

/** The widest first. With `admin`, only admins and those named hold the right. */
const LEVELS: string[] = ['anyone', ...ROLES];

export type RightsFields = Record<Right, { level: string; names: string }>;

const forEachRight = <Value>(make: (right: Right) => Value): Record<Right, Value> =>
  Object.fromEntries(RIGHTS.map((right) => [right, make(right)])) as Record<Right, Value>;

export const fieldsFor = (rights: Rights = {}): RightsFields =>
  forEachRight((right) => {
    const to = rights[right];
    const level = to ? (LEVELS.find((one) => to.includes(one)) ?? 'admin') : '';
    return { level, names: level === 'anyone' ? '' : (to ?? []).filter((word) => !LEVELS.includes(word)).join(', ') };
  });

export const postedFields = (visit: Visit): RightsFields =>
  forEachRight((right) => ({ level: visit.field(right), names: visit.field(`${right}-names`) }));

/** The rights that a form says. One whose fields still show what `present` has stays as it is written there. */
export function postedRights(visit: Visit, present: Rights = {}): Rights {
  const [posted, shown] = [postedFields(visit), fieldsFor(present)];
  return forEachRight((right) => {
    const { level, names: typed } = posted[right];
    if (level === shown[right].level && typed === shown[right].names) return present[right];
    const names = listIn(typed);
    if (level === 'anyone' && names.length > 0)
      throw new Refusal('invalid', '“Anyone” includes everybody. To admit only some, choose “Only those named”.');
    if (LEVELS.includes(level) && (level !== 'admin' || names.length === 0)) return [level, ...names];
    return names.length > 0 ? names : undefined;
  });
}
