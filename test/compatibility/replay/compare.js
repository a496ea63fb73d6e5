/** How today's answer is held against a recorded one. */
import { diffArrays } from 'diff';
import { expect } from 'vitest';
import { DIFFERENCES } from '../differences.js';

const isRecord = (value) => value !== null && typeof value === 'object' && !Array.isArray(value);

/** The recorded lines that come in the same order among today's. */
const inOrder = (lines, recorded) =>
  diffArrays(recorded, lines).flatMap(({ added, removed, value }) => (added || removed ? [] : value));

/** An object may have gained keys, and a list called `shows` may have gained lines. Nothing else may change. */
function withoutAdditions(today, recorded, key) {
  if (Array.isArray(today) && Array.isArray(recorded))
    return key === 'shows' ? inOrder(today, recorded) : today.map((item, at) => withoutAdditions(item, recorded[at]));
  if (!isRecord(today) || !isRecord(recorded)) return today;
  return Object.fromEntries(
    Object.keys(recorded).map((one) => [one, withoutAdditions(today[one], recorded[one], one)]),
  );
}

export function expectAsRecorded(release, step, today) {
  const expected = (DIFFERENCES[release.name] ?? [])
    .filter(({ steps }) => steps.includes(step.name))
    .reduce((answer, { correct }) => correct(answer), step.answer);
  expect(today.error).toBeUndefined();
  expect(withoutAdditions(today, expected)).toEqual(expected);
}
