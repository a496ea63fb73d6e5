import { defineConfig } from 'vitest/config';

// Tests start git thousands of times, and forking takes the longer the more memory glibc's allocator holds on to.
Object.assign(process.env, { MALLOC_ARENA_MAX: '1', MALLOC_TRIM_THRESHOLD_: '131072' });

const SLOW = 'test/**/*.slow.test.js';

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.js'], exclude: [SLOW] } },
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
