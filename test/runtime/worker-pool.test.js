import { expect, onTestFinished, test } from 'vitest';
import { PAGE_JOBS } from '../../src/pages/jobs.js';
import { forEachConcurrently } from '../../src/runtime/pacing.js';
import { packageFile } from '../../src/runtime/package-file.js';
import { WorkerPool } from '../../src/runtime/worker-pool.js';

const LARGE = 10 ** 6;

test('a job gives the same result on a thread, also after a failed job and after the threads have ended', async () => {
  const pool = new WorkerPool(PAGE_JOBS, packageFile('dist/pages/worker.js'), []);
  onTestFinished(() => pool.terminateIdle());
  const convert = (bytes, to = 'creole') => pool.run('convert', bytes, '*a*', { from: 'markdown', to });
  const inPlace = await convert(0);
  await expect(convert(LARGE, 'nope')).rejects.toThrow('cannot write “nope”');
  const running = Promise.all([convert(LARGE), convert(LARGE), convert(LARGE)]);
  await pool.terminateIdle();
  expect(await running).toEqual([inPlace, inPlace, inPlace]);
  await pool.terminateIdle();
  expect([inPlace.text, await convert(LARGE)]).toEqual(['//a//\n', inPlace]);
});

test('concurrent tasks keep to their limit, and all end before the first failure is thrown', async () => {
  const state = { running: 0, most: 0, ended: 0 };
  const task = async (number) => {
    state.most = Math.max(state.most, ++state.running);
    await new Promise(setImmediate);
    Object.assign(state, { running: state.running - 1, ended: state.ended + 1 });
    if (number % 4 === 1) throw new Error(`Task ${number}`);
  };
  await expect(forEachConcurrently([...Array(10).keys()], task, 3)).rejects.toThrow('Task 1');
  expect(state).toEqual({ running: 0, most: 3, ended: 10 });
});
