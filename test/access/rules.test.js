import { expect, test } from 'vitest';
import { Rules } from '../../src/access/rules.js';
import { parseSettings } from '../../src/pages/settings.js';

const { access } = parseSettings(`format: 1
access:
  - { pages: "**", read: anyone, edit: editor }
  - { pages: "Board/**", read: [alice, "@board"] }
  - { pages: "Policy/**", edit: reviewer, propose: editor }
  - { pages: [Diary, "C++ (notes)"], read: admin }
  - { pages: Board/Open day, read: anyone }
`);
const person = (name, role, ...groups) => ({ name, role, groups, signedIn: role !== undefined });
const PEOPLE = [
  person('alice'),
  person('Alice', 'reader'),
  person('bob', 'editor', 'Board'),
  person('ed', 'editor'),
  person('rev', 'reviewer'),
  person('root', 'admin'),
];

test.each([
  ['read', 'page', 'Home', 'alice Alice bob ed rev root'],
  ['edit', 'page', 'Home', 'bob ed rev root'],
  ['read', 'page', 'Board', 'Alice bob root'],
  ['read', 'page', 'BOARD/a/b', 'Alice bob root'],
  ['edit', 'page', 'Board/Plan', 'bob root'],
  ['read', 'page', 'Boardroom', 'alice Alice bob ed rev root'],
  ['read', 'page', 'board/open_day', 'alice Alice bob ed rev root'],
  ['edit', 'page', 'Policy/A', 'rev root'],
  ['propose', 'page', 'Policy/A', 'bob ed rev root'],
  ['read', 'attachment', 'Diary/scan.png', 'root'],
  ['read', 'page', 'C++ (notes)', 'root'],
  ['read', 'other', 'wiki.yaml', 'root'],
])('the right to %s the %s %s is held by %s', (right, kind, name, holders) => {
  expect(PEOPLE.filter((one) => new Rules(access).may(one, right, { kind, name })).map((one) => one.name)).toEqual(
    holders.split(' '),
  );
});
