import { existsSync, readFileSync, statfsSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

// Tests start git thousands of times, and forking takes the longer the more memory glibc's allocator holds on to.
Object.assign(process.env, { MALLOC_ARENA_MAX: '1', MALLOC_TRIM_THRESHOLD_: '131072' });

/** Syncing to a disk takes a tenth of the quick tests' time, so they use a RAM disk that is large and can run hooks. */
function findRamDisk(path = '/dev/shm') {
  const mounts = existsSync('/proc/mounts') ? readFileSync('/proc/mounts', 'utf8').split('\n') : [];
  const mount = mounts.findLast((line) => line.includes(` ${path} tmpfs rw`));
  if (!mount || mount.includes('noexec')) return undefined;
  const { bavail, bsize } = statfsSync(path);
  return bavail * bsize > 2 ** 31 ? path : undefined;
}

const TMPDIR = process.env.TMPDIR ?? findRamDisk();
const SLOW = 'test/**/*.slow.test.js';

export default defineConfig({
  test: {
    projects: [
      {
        extends: true,
        test: { name: 'quick', include: ['test/**/*.test.js'], exclude: [SLOW], env: TMPDIR && { TMPDIR } },
      },
      { extends: true, test: { name: 'slow', include: [SLOW] } },
    ],
    setupFiles: ['test/support/environment.js'],
    // Deadlines only catch hangs: many tests start real servers, browsers and git processes.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 15_000 } },
    // Many tests wait for a timer or a process, so even two cores keep three workers busy.
    maxWorkers: 3,
    // A worker loads the source once, for all its files. So a test must leave no module changed.
    isolate: false,
    slowTestThreshold: 20_000,
  },
});
