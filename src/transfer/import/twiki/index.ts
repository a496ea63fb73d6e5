/** Imports TWiki or Foswiki webs with their attachments and histories. `Web.Topic` becomes the page `Web/Topic`. */
import { lastSegment, parentOf } from '../../../pages/names.js';
import { Refusal } from '../../../pages/refusal.js';
import { decodePage } from '../decode-page.js';
import type { ImportContext, Importer, SourceRevision } from '../importer.js';
import { parseTimestamp, withMonotonicTimes } from '../page-history.js';
import { FileTree } from './file-tree.js';
import { readVersions } from './history.js';
import type { Version } from './rcs.js';
import { openSite, type Site, WEB_PREFERENCES_FILE } from './site.js';
import { type Attributes, formatTopicFile, parseTopic, recordsOf, settingsOf, type Topic } from './topic.js';

/** The topics' FILEATTACHMENT records, keyed by attachment name and then by version. */
type AttachmentRecords = Map<string, Map<number, Attributes>>;

const BUILT_IN_USERS: Record<string, string> = {
  111: 'ProjectContributor',
  222: 'RegistrationAgent',
  333: 'AdminUser',
  666: 'WikiGuest',
  999: 'UnknownUser',
};
const EVERYONE = /(^|[\s,.])(\*|AllUsersGroup)($|[\s,])/;

/** A user id escapes the login name's punctuation in hexadecimal, as in `anna_2esmith`. */
const decodeUserId = (id: string): string =>
  BUILT_IN_USERS[/^BaseUserMapping_(\d+)$/.exec(id)?.[1] ?? ''] ??
  id.replace(/^Main\./, '').replace(/_(2[de]|40|5f)/g, (_escape, hex: string) => Buffer.from(hex, 'hex').toString());

const versionNumber = ({ version = '' }: Attributes): number => Number(version.split('.').at(-1));

/** Prefers the META record to the store, whose author may be the web server and whose time may be that of a copy. */
function revisionInfoOf(version: Version, record: Attributes = {}): Pick<SourceRevision, 'author' | 'comment'> {
  const name = decodeUserId(record.author || record.user || version.author || 'UnknownUser');
  const comment = (record.comment || version.comment).replace(/^(none|\*\*\* empty log message \*\*\*)$/, '');
  return { author: { name, email: '', time: parseTimestamp(record.date) ?? version.time }, comment };
}

function reportViewSettings(name: string, topic: Topic, scope: 'TOPIC' | 'WEB', context: ImportContext): void {
  const settings = settingsOf(topic);
  for (const key of [`ALLOW${scope}VIEW`, `DENY${scope}VIEW`]) {
    const people = settings.get(key);
    if (people && !(key.startsWith('ALLOW') && EVERYONE.test(people)))
      context.reportRestriction(name, `${key} = ${people}`);
  }
}

async function readTopicRevisions(
  { data, prefix }: Site,
  path: string,
  uploads: AttachmentRecords,
  context: ImportContext,
): Promise<SourceRevision[]> {
  const stem = path.slice(0, -'.txt'.length);
  const name = prefix + stem;
  const versions = await readVersions([data, path], [data, `${stem},pfv`], (message) =>
    context.reportLoss(name, message),
  );
  let previous: Attributes | undefined;
  return versions.map((version) => {
    const topic = parseTopic(decodePage(version.bytes, name, context));
    const [info] = recordsOf(topic, 'TOPICINFO');
    // An edit made outside the wiki leaves the previous edit's record unchanged.
    const isStale = info?.date === previous?.date && info?.version === previous?.version;
    previous = info;
    for (const record of recordsOf(topic, 'FILEATTACHMENT')) {
      const file = `${name}/${record.name}`;
      uploads.set(file, (uploads.get(file) ?? new Map<number, Attributes>()).set(versionNumber(record) || 1, record));
    }
    if (version === versions.at(-1)) reportRestrictions(name, topic, context);
    const content = formatTopicFile(topic, parentOf(name));
    return { name, format: 'twiki', content, ...revisionInfoOf(version, isStale ? undefined : info) };
  });
}

function reportRestrictions(name: string, topic: Topic, context: ImportContext): void {
  reportViewSettings(name, topic, 'TOPIC', context);
  if (lastSegment(name) === 'WebPreferences') reportViewSettings(`${parentOf(name)}/**`, topic, 'WEB', context);
  if (/\/(Site|TWiki|Default)Preferences$/.test(name)) reportViewSettings('**', topic, 'WEB', context);
}

async function readAttachmentRevisions(
  { data, pub, prefix }: Site,
  path: string,
  uploads: AttachmentRecords,
  context: ImportContext,
): Promise<SourceRevision[]> {
  const name = prefix + path;
  const plainFileFolder = `${parentOf(path)},pfv/ATTACHMENTS/${lastSegment(path)}`;
  const versions = await readVersions([pub, path], [data, plainFileFolder], (message) =>
    context.reportLoss(name, message),
  );
  const records = uploads.get(name) ?? new Map<number, Attributes>();
  return versions.map((version) => {
    const record = versions.length === 1 ? [...records.values()].at(-1) : records.get(version.number);
    return { name, format: undefined, content: version.bytes, ...revisionInfoOf(version, record) };
  });
}

export const importTwiki: Importer = async function* (source, context) {
  const site = await openSite(source, context);
  const { data, pub, topics, prefix } = site;
  for (const [web, folder] of site.parentWebs) {
    const { bytes } = await new FileTree(folder, []).readVersion(WEB_PREFERENCES_FILE);
    reportViewSettings(
      `${web}/**`,
      parseTopic(decodePage(bytes, `${web}/${WEB_PREFERENCES_FILE}`, context)),
      'WEB',
      context,
    );
  }

  const webs = new Set(topics.map((path) => path.split('/')[0]));
  const attachments = pub.paths.filter((path) => !/,v$|,pfv\//.test(path) && (prefix || webs.has(path.split('/')[0])));
  const uploads: AttachmentRecords = new Map();
  const paths = [...topics, ...attachments];
  for (const [done, path] of paths.entries()) {
    context.reportProgress(done, paths.length);
    try {
      yield* withMonotonicTimes(
        await (done < topics.length ? readTopicRevisions : readAttachmentRevisions)(site, path, uploads, context),
      );
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      context.reportLoss(prefix + path, error.message);
    }
  }

  for (const name of uploads.keys())
    if (!pub.has(name.slice(prefix.length))) context.reportLoss(name, 'it was attached, but is not in the pub folder');
  for (const path of data.paths)
    if (path.endsWith('.txt,v') && !data.has(path.slice(0, -2)))
      context.reportLoss(path, 'it is the history of no topic');
  const homes = topics
    .map((path) => prefix + path.slice(0, -'.txt'.length))
    .filter((name) => name.endsWith('/WebHome'));
  const [home] = homes.sort((a, b) => a.split('/').length - b.split('/').length);
  if (home) context.setFrontPage(homes.includes('Main/WebHome') ? 'Main/WebHome' : home);
};
