import { isSameSecret, signature } from '../../../access/secrets.js';
import { Refusal } from '../../../pages/refusal.js';
import { readBytes } from '../../http/body.js';
import { defineOperation } from './operation.js';

export const webhook = defineOperation({
  method: 'POST',
  path: '/api/webhook',
  summary: 'Have a mirror or a sync fetch at once. Sign any body in X-Hub-Signature-256, or send X-Gitlab-Token',
  allowedOnMirror: true,
  async run({ ctx, wiki }) {
    const secret = wiki.options.webhookSecret;
    if (!secret) throw new Refusal('not_found', 'There is no webhook, since SHEAF_WEBHOOK_SECRET is not set.');
    const body = await readBytes(
      ctx.req,
      5 * 2 ** 20,
      new Refusal('too_large', 'A webhook’s body is limited to 5 MB.'),
    );
    const isSigned =
      isSameSecret(ctx.get('X-Hub-Signature-256'), signature(secret, body)) ||
      isSameSecret(ctx.get('X-Gitlab-Token'), secret);
    if (!isSigned) throw new Refusal('forbidden', 'The signature is wrong.');
    wiki.upstream.refresh?.();
  },
});
