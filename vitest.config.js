import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/environment.js'],
    // Deadlines only catch hangs: many tests start real servers, browsers and git processes.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 15_000 } },
    maxWorkers: 2,
    // Loading the source anew for each file took a quarter of the run. No test changes a module.
    isolate: false,
    slowTestThreshold: 20_000,
  },
});
