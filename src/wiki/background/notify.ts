import { signature } from '../../access/secrets.js';
import type { Wiki } from '../wiki.js';
import { startPeriodicTask } from './periodic-task.js';

const POLL_MS = 150;

/** Posts a signed webhook to a URL, such as a mirror's, whenever the branch has moved. */
export function startNotifying(wiki: Wiki, url: string, secret: string): void {
  let lastNotified: string | undefined;
  startPeriodicTask(wiki, {
    name: `Notifying ${new URL(url).host}`,
    async run() {
      const { head } = wiki;
      if (head === lastNotified) return POLL_MS;
      const body = JSON.stringify({ head });
      const headers = { 'Content-Type': 'application/json', 'X-Hub-Signature-256': signature(secret, body) };
      const response = await fetch(url, { method: 'POST', headers, body, signal: AbortSignal.timeout(3000) });
      await response.body?.cancel();
      if (!response.ok) throw new Error(`It answered ${response.status}.`);
      lastNotified = head;
      return POLL_MS;
    },
  });
}
