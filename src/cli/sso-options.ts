/** The flags of `sheaf serve` for signing in through a provider. */
import { type Command, InvalidArgumentError } from 'commander';
import { isGroupName } from '../access/account.js';
import { isRole, ROLES, type Role } from '../access/person.js';
import { Refusal } from '../pages/refusal.js';
import type { SiteOptions } from '../web/site.js';
import { collect } from './options.js';

export interface SsoFlags {
  oidcIssuer?: string;
  oidcClientId?: string;
  oidcScope?: string[];
  oidcGroupsClaim?: string[];
  githubClientId?: string;
  githubUrl?: string;
  ssoDomain?: string[];
  ssoGroup?: string[];
  ssoMapGroup?: [string, string][];
  ssoMapRole?: [string, Role][];
  ssoTrustNames?: boolean;
}

/** Returns a parser for a repeatable `from=to` option. The last `=` splits: a directory's group may contain others. */
const pairCollector =
  (isValid: (to: string) => boolean, hint: string) =>
  (value: string, previous: [string, string][] = []): [string, string][] => {
    const [, from, to = ''] = /^(.+)=@?([^=]+)$/.exec(value) ?? [];
    if (!from || !isValid(to)) throw new InvalidArgumentError(hint);
    return [...previous, [from, to]];
  };

const collectDomains = (value: string, previous: string[] = []): string[] => [...previous, ...value.split(/[, ]+/)];

function parseUrl(url: string): string {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new InvalidArgumentError('Write it like https://example.org.');
  return url;
}

export const withSsoFlags = (command: Command): Command =>
  command
    .option('--oidc-issuer <url>', 'sign in through this OpenID Connect provider')
    .option('--oidc-client-id <id>', 'its client id; the secret is read from SHEAF_OIDC_CLIENT_SECRET')
    .option('--oidc-scope <scope>', 'ask for this scope too; may be repeated', collect)
    .option('--oidc-groups-claim <name>', 'the claim that lists groups (default: groups); may be repeated', collect)
    .option('--github-client-id <id>', 'sign in through GitHub; the secret is read from SHEAF_GITHUB_CLIENT_SECRET')
    .option('--github-url <url>', 'the address of a GitHub Enterprise Server', parseUrl)
    .option('--sso-domain <domain>', 'admit only verified addresses in this domain; may be repeated', collectDomains)
    .option('--sso-group <group>', 'admit only members of this group at the provider; may be repeated', collect)
    .option(
      '--sso-map-group <theirs=ours>',
      'put the members of a group at the provider into a group of the wiki; may be repeated',
      pairCollector(isGroupName, 'Write it like acme/directors=board.'),
    )
    .option(
      '--sso-map-role <group=role>',
      'give the members of a group at the provider a role; may be repeated',
      pairCollector(isRole, `Write it like acme/writers=editor, with one of: ${ROLES.join(', ')}.`),
    )
    .option('--sso-trust-names', 'link accounts by name, where people cannot choose theirs at the provider');

/** Converts the flags, and the secrets in the environment, to site options. Throws a `Refusal` if one is missing. */
export function ssoOptionsOf(flags: SsoFlags): Pick<SiteOptions, 'openId' | 'github' | 'sso'> {
  const { oidcIssuer: issuer, oidcClientId: clientId, githubClientId } = flags;
  const { SHEAF_OIDC_CLIENT_SECRET: clientSecret, SHEAF_GITHUB_CLIENT_SECRET: githubSecret } = process.env;
  const sso = {
    domains: flags.ssoDomain,
    groups: flags.ssoGroup,
    groupMap: flags.ssoMapGroup,
    roleMap: flags.ssoMapRole,
    trustNames: flags.ssoTrustNames,
  };
  if (!issuer !== !clientId)
    throw new Refusal('invalid', 'OpenID Connect needs both --oidc-issuer and --oidc-client-id.');
  if (githubClientId && !githubSecret)
    throw new Refusal('invalid', 'GitHub needs the client’s secret. Set SHEAF_GITHUB_CLIENT_SECRET.');
  if (!issuer && !githubClientId && Object.values(sso).some(Boolean))
    throw new Refusal(
      'invalid',
      'The --sso flags limit a provider. Name one with --oidc-issuer or --github-client-id.',
    );
  return {
    sso,
    openId:
      issuer && clientId
        ? { issuer, clientId, clientSecret, scopes: flags.oidcScope, groupsClaims: flags.oidcGroupsClaim }
        : undefined,
    github:
      githubClientId && githubSecret
        ? { clientId: githubClientId, clientSecret: githubSecret, url: flags.githubUrl }
        : undefined,
  };
}
