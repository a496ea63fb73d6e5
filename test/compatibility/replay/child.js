/** Hands a restored fixture and some steps to a script in a process of its own, which has the fixture's clock. */
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Workspace } from './workspace.js';

export async function replayInChild(script, release, build, steps) {
  const space = release.restore(build);
  try {
    await space.node(fileURLToPath(new URL(script, import.meta.url)), [], JSON.stringify({ space, steps }));
    return JSON.parse(readFileSync(space.path('result.json'), 'utf8'));
  } finally {
    space.remove();
  }
}

/** The script's side. `take` gives the answer to one step. */
export async function answerSteps(take) {
  const given = JSON.parse(readFileSync(0, 'utf8'));
  const space = Object.assign(new Workspace(), given.space);
  // This process's clock is shifted already.
  space.shift = 0;
  const answers = [];
  for (const { answer: _recorded, ...step } of given.steps) {
    try {
      answers.push(space.mask(await take(space, step)));
    } catch (error) {
      answers.push({ error: error.stack });
    }
  }
  writeFileSync(space.path('result.json'), JSON.stringify({ answers, sent: space.sent }));
}
