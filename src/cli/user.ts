import { type Command, Option } from 'commander';
import { credentialsOf, type Key, keyIdOf } from '../access/account.js';
import { Accounts } from '../access/accounts.js';
import { disableCodes } from '../access/one-time-codes.js';
import { ROLES, type Role } from '../access/person.js';
import { Refusal } from '../pages/refusal.js';
import { FileStateStore } from '../state/files/index.js';
import type { StateStore } from '../state/state-store.js';
import { openRepository } from '../store/open.js';
import { openOrCreateRepository } from '../wiki/open.js';
import { linkToProvider, removeAccount } from '../wiki/team/accounts.js';
import { stateDirectoryOf } from '../wiki/wiki.js';
import { readPassword } from './password-prompt.js';
import { findWikiDirectory, type WikiOption, withWikiOption } from './wiki-option.js';

interface Options extends WikiOption {
  role?: Role;
  email?: string;
  groups?: string[];
  passwordStdin?: boolean;
  label?: string;
  days?: number;
  readOnly?: boolean;
  limit?: number;
}

const formatTime = (milliseconds: number): string => `${new Date(milliseconds).toISOString().slice(0, 16)}Z`;

/** Replaces control characters, since labels and details are untrusted text that could hold terminal escapes. */
const printRow = (cells: (string | false | undefined)[]): void =>
  console.log(
    cells
      .map((cell) => (cell || '').replace(/\p{Cc}/gu, '?'))
      .join('\t')
      .trimEnd(),
  );

const CREDENTIAL_FILTERS = new Map<string, (key: Key) => boolean>([
  ['tokens', ({ kind }) => kind === 'token'],
  ['sign-ins', ({ kind }) => kind === 'session'],
  ['all', () => true],
]);

async function openAccounts(
  options: Options,
  open = openRepository,
): Promise<{ accounts: Accounts; state: StateStore }> {
  const state = new FileStateStore(options.state ?? stateDirectoryOf(await open(findWikiDirectory(options)), {}));
  return { accounts: new Accounts(state, { name: '(command line)' }), state };
}

export function addUserCommand(program: Command): void {
  const parent = program.command('user').description('manage accounts, also beside a running server');
  const subcommand = (usage: string, description: string): Command =>
    withWikiOption(parent.command(usage).description(description)).option(
      '--state <dir>',
      'where the wiki keeps its private state',
    );
  const withProfileOptions = (command: Command): Command =>
    command
      .addOption(new Option('--role <role>', 'its role (a new account is an editor)').choices(ROLES))
      .option('--email <address>', 'the address for its commits')
      .option('--groups <names>', 'its groups, separated by commas', (names) =>
        names
          .split(',')
          .map((name) => name.trim())
          .filter(Boolean),
      );
  const passwordStdinOption = ['--password-stdin', 'read the password from standard input'] as const;

  withProfileOptions(subcommand('add <name>', 'make an account'))
    .option(...passwordStdinOption)
    .action(async (name: string, options: Options) => {
      const { role = 'editor', email, groups, passwordStdin = false } = options;
      const { accounts } = await openAccounts(options, (directory) => openOrCreateRepository(directory));
      const password = passwordStdin || process.stdin.isTTY ? await readPassword(passwordStdin) : undefined;
      await accounts.add(name, { role, email, groups }, password);
      console.log(
        `Added ${name} as ${role}.${password ? '' : ` It has no password: run “sheaf user password” or “sheaf user token”.`}`,
      );
    });
  subcommand('list', 'list the accounts').action(async (options: Options) => {
    for (const { name, role, email, groups, blocked } of (await openAccounts(options)).accounts.list()) {
      printRow([name, role, email, groups.map((group) => `@${group}`).join(','), blocked && 'blocked']);
    }
  });
  withProfileOptions(subcommand('set <name>', 'change an account’s role, address or groups')).action(
    async (name: string, options: Options) => {
      const { accounts } = await openAccounts(options);
      const current = accounts.require(name);
      await accounts.setProfile(name, {
        role: options.role ?? current.role,
        email: options.email ?? current.email,
        groups: options.groups ?? current.groups,
      });
      console.log(`Changed ${name}.`);
    },
  );
  subcommand('remove <name>', 'remove an account with its drafts, and end its sign-ins').action(
    async (name: string, options: Options) => {
      const { accounts, state } = await openAccounts(options);
      const { identity } = accounts.require(name);
      await removeAccount(accounts, state, name);
      console.log(`Removed ${name}.`);
      if (identity)
        console.error('They get a new account if they sign in again. “sheaf user block” keeps someone out.');
    },
  );
  subcommand('password <name>', 'set a password, and end the account’s sign-ins')
    .option(...passwordStdinOption)
    .action(async (name: string, options: Options) => {
      const { accounts } = await openAccounts(options);
      await accounts.setPassword(accounts.require(name).name, await readPassword(options.passwordStdin ?? false));
      console.log(`Changed the password of ${name}.`);
      if (credentialsOf(accounts.require(name)).length > 0)
        console.error(`Its tokens still work. To end them, run: sheaf user revoke ${JSON.stringify(name)} tokens`);
    });
  subcommand('token <name>', 'print a new token for git and the API')
    .option('--label <text>', 'what it is for')
    .option('--days <n>', 'let it expire after this many days', Number)
    .option('--read-only', 'let it read and fetch, but change nothing')
    .action(async (name: string, options: Options) => {
      const { label, days, readOnly } = options;
      console.log(await (await openAccounts(options)).accounts.issue(name, 'token', label, { days, readOnly }));
    });
  subcommand('credentials [name]', 'list the tokens and sign-ins of one account, or of all').action(
    async (name: string | undefined, options: Options) => {
      const { accounts } = await openAccounts(options);
      for (const account of name ? [accounts.require(name)] : accounts.list()) {
        for (const key of credentialsOf(account)) {
          const kind = key.kind === 'session' ? 'sign-in' : key.readOnly ? 'read-only token' : 'token';
          printRow([
            account.name,
            keyIdOf(key),
            kind,
            formatTime(key.created),
            key.expires ? formatTime(key.expires) : 'never',
            key.label,
          ]);
        }
      }
    },
  );
  subcommand('revoke <name> <which>', 'end a token or sign-in by its id, or its “tokens”, “sign-ins” or “all”').action(
    async (name: string, which: string, options: Options) => {
      const count = await (await openAccounts(options)).accounts.revoke(name, CREDENTIAL_FILTERS.get(which) ?? which);
      if (count === 0 && !CREDENTIAL_FILTERS.has(which))
        throw new Refusal('not_found', '{name} has no credential “{which}”. See: sheaf user credentials', {
          name,
          which,
        });
      console.log(`Revoked ${count}.`);
    },
  );
  for (const [verb, blocked, description] of [
    ['block', true, 'end an account’s tokens and sign-ins, and let it in by no way'],
    ['unblock', false, 'let a blocked account sign in again'],
  ] as const) {
    subcommand(`${verb} <name>`, description).action(async (name: string, options: Options) => {
      await (await openAccounts(options)).accounts.setBlocked(name, blocked);
      console.log(`${blocked ? 'Blocked' : 'Unblocked'} ${name}.`);
    });
  }
  subcommand(
    'link <name> <who>',
    'link an account to an address at the provider, or to an account that it made',
  ).action(async (name: string, who: string, options: Options) => {
    const { accounts, state } = await openAccounts(options);
    await linkToProvider(accounts, state, name, who);
    console.log(`From their next sign-in through the provider, ${who} is ${name}.`);
  });
  subcommand('codes-off <name>', 'turn off one-time codes for someone who has lost their app').action(
    async (name: string, options: Options) => {
      await disableCodes((await openAccounts(options)).accounts, name);
      console.log(`${name} signs in without a one-time code.`);
    },
  );
  subcommand('audit [name]', 'print the audit log, newest first')
    .option('--limit <n>', 'how many entries', Number, 100)
    .action(async (account: string | undefined, options: Options) => {
      const { limit = 0 } = options;
      if (!(limit > 0)) throw new Refusal('invalid', '--limit takes a number above 0.');
      for (const entry of await (await openAccounts(options)).accounts.audit.read({ offset: 0, limit, account }))
        printRow([entry.date, entry.event, entry.account, entry.by, entry.address, entry.detail]);
    });
}
