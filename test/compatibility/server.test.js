import { beforeAll, describe, expect, test } from 'vitest';
import { expectAsRecorded } from './replay/compare.js';
import { CURRENT_BUILD, Release } from './replay/releases.js';
import { replayServer } from './replay/server.js';

const STAGES = { opened: 'when they are opened', written: 'after a write', restarted: 'after a restart' };

describe.each(Release.all())('a wiki and private state made by $name', (release) => {
  let today;
  beforeAll(async () => {
    today = await replayServer(release, CURRENT_BUILD, (part) => release.steps(part));
  }, 240_000);

  test('open without a commit, and with no ref moved', () => {
    expect(today.refs).toEqual(release.facts.refs);
  });

  test('pass git fsck --strict and match their files, before and after the writes', () => {
    expect([today.faultsAtFirst, today.faultsAtLast]).toEqual(['', '']);
  });

  for (const [stage, when] of Object.entries(STAGES)) {
    describe(`are whole ${when}`, () => {
      for (const [at, step] of release.steps('state').entries())
        test(step.name, () => expectAsRecorded(release, step, today[stage][at]));
    });
  }

  for (const part of ['first-writes', 'reads', 'writes']) {
    for (const [at, step] of release.steps(part).entries())
      test(`${step.name} answers as it did`, () => expectAsRecorded(release, step, today[part][at]));
  }
});
