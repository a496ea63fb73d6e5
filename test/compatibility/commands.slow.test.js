import { beforeAll, describe, test } from 'vitest';
import { replayInChild } from './replay/child.js';
import { expectAsRecorded } from './replay/compare.js';
import { CURRENT_BUILD, Release } from './replay/releases.js';

describe.each(Release.all())('the commands and flags of $name', (release) => {
  const steps = release.steps('commands');
  let today;
  beforeAll(async () => {
    today = await replayInChild('commands.js', release, CURRENT_BUILD, steps);
  }, 240_000);

  for (const [at, step] of steps.entries())
    test(`${step.name} gives what it gave`, () => expectAsRecorded(release, step, today.answers[at]));
});
