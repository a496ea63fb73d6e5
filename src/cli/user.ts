import { type Command, Option } from 'commander';
import { Accounts } from '../access/accounts.js';
import { ROLES, type Role } from '../access/person.js';
import { openRepository } from '../store/open.js';
import { removeAccount } from '../wiki/drafts.js';
import { openOrCreateRepository } from '../wiki/open.js';
import { stateDirectoryOf } from '../wiki/wiki.js';
import { readPassword } from './password-prompt.js';
import { type WikiOption, wikiDirectory, withWikiOption } from './wiki-option.js';

interface Options extends WikiOption {
  role?: Role;
  email?: string;
  groups?: string[];
  passwordStdin?: boolean;
  label?: string;
}

async function stateOf(
  options: Options,
  open = openRepository,
): Promise<{ accounts: Accounts; stateDirectory: string }> {
  const stateDirectory = options.state ?? stateDirectoryOf(await open(wikiDirectory(options)), {});
  return { accounts: new Accounts(stateDirectory), stateDirectory };
}

export function user(program: Command): void {
  const parent = program.command('user').description('manage accounts, also beside a running server');
  const subcommand = (usage: string, description: string): Command =>
    withWikiOption(parent.command(usage).description(description)).option(
      '--state <dir>',
      'where the wiki keeps its private state',
    );
  const withProfile = (command: Command): Command =>
    command
      .addOption(new Option('--role <role>', 'its role (a new account is an editor)').choices(ROLES))
      .option('--email <address>', 'the address for its commits')
      .option('--groups <names>', 'its groups, separated by commas', (names) =>
        names
          .split(',')
          .map((name) => name.trim())
          .filter(Boolean),
      );
  const stdin = ['--password-stdin', 'read the password from standard input'] as const;

  withProfile(subcommand('add <name>', 'make an account'))
    .option(...stdin)
    .action(async (name: string, options: Options) => {
      const { role = 'editor', email, groups, passwordStdin = false } = options;
      const { accounts } = await stateOf(options, (directory) => openOrCreateRepository(directory));
      const password = passwordStdin || process.stdin.isTTY ? await readPassword(passwordStdin) : undefined;
      await accounts.add(name, { role, email, groups }, password);
      console.log(
        `Added ${name} as ${role}.${password ? '' : ` It has no password: run “sheaf user password” or “sheaf user token”.`}`,
      );
    });
  subcommand('list', 'list the accounts').action(async (options: Options) => {
    for (const { name, role, email, groups } of (await stateOf(options)).accounts.list()) {
      console.log([name, role, email, groups.map((group) => `@${group}`).join(',')].join('\t').trimEnd());
    }
  });
  withProfile(subcommand('set <name>', 'change an account’s role, address or groups')).action(
    async (name: string, options: Options) => {
      const { accounts } = await stateOf(options);
      const now = accounts.require(name);
      await accounts.setProfile(name, {
        role: options.role ?? now.role,
        email: options.email ?? now.email,
        groups: options.groups ?? now.groups,
      });
      console.log(`Changed ${name}.`);
    },
  );
  subcommand('remove <name>', 'remove an account with its drafts, and end its sign-ins').action(
    async (name: string, options: Options) => {
      await removeAccount(await stateOf(options), name);
      console.log(`Removed ${name}.`);
    },
  );
  subcommand('password <name>', 'set a password, and end the account’s sign-ins')
    .option(...stdin)
    .action(async (name: string, options: Options) => {
      const { accounts } = await stateOf(options);
      await accounts.setPassword(accounts.require(name).name, await readPassword(options.passwordStdin ?? false));
      console.log(`Changed the password of ${name}.`);
    });
  subcommand('token <name>', 'print a new token for git and the API')
    .option('--label <text>', 'what it is for')
    .action(async (name: string, options: Options) =>
      console.log(await (await stateOf(options)).accounts.issue(name, 'token', options.label)),
    );
}
