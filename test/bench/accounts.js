/** Signing in to a wiki with few accounts and with many. */
import { join } from 'node:path';
import { openWiki } from '../../dist/index.js';
import { Corpus, STYLES } from './corpus.js';
import { ask, medianFor } from './measure.js';
import { Sheaf } from './sheaf.js';

/** Adds accounts that have each signed in once. */
async function addAccounts(directory, count) {
  const wiki = await openWiki(directory);
  for (let at = 0; at < count; at++) {
    await wiki.accounts.add(`user${at}`, { role: 'reader' });
    await wiki.accounts.issue(`user${at}`, 'session');
  }
  await wiki.close();
}

export async function signIns(data, report) {
  const repository = await new Corpus(500).repository(join(data, '500'), STYLES.sharded);
  for (const count of [1, 10_000]) {
    const sheaf = await Sheaf.on(repository, data);
    await addAccounts(sheaf.directory, count - 1);
    await (await sheaf.start()).ready;
    const signIn = async () => ask(`${sheaf.url}/api/me`, '"bench"', { headers: { cookie: await sheaf.cookie() } });
    report('A sign-in and its first request, ms', `${count} accounts`, await medianFor(Array(41), () => signIn));
    await sheaf.stop();
  }
}
