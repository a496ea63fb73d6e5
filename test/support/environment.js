import { SCRYPT_COST } from '../../src/access/secrets.js';

// Tests must not depend on the git configuration of whoever runs them.
Object.assign(process.env, {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_TERMINAL_PROMPT: '0',
  no_proxy: '127.0.0.1,localhost',
});

// A hash carries its own cost. The tests that run the command, and those of a release's accounts, keep the real one.
Object.assign(SCRYPT_COST, { N: 2 ** 8, p: 1 });

// Tests use no TLS, and reading more certificates takes a tenth of a second at each start of the command.
// The allocator's settings are for this process alone.
for (const name of ['NODE_EXTRA_CA_CERTS', 'MALLOC_ARENA_MAX', 'MALLOC_TRIM_THRESHOLD_']) delete process.env[name];
