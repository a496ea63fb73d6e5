/** Turns the store's errors that a person can act on into translatable refusals. */
import { basename } from 'node:path';
import { Refusal } from '../../pages/refusal.js';
import { ConversionError, LockHeldError } from '../../store/store-error.js';
import type { Logger } from '../wiki.js';

export function refusalOfConversion({ problem, path, subject }: ConversionError): Refusal {
  switch (problem) {
    case 'filter-missing':
      return new Refusal(
        'unavailable',
        '“{path}” is stored through the git filter “{filter}”, which is not set up on this server. It cannot be changed here.',
        { path, filter: subject },
      );
    case 'filter-failed':
      return new Refusal('unavailable', 'The git filter “{filter}” failed on “{path}”.', { path, filter: subject });
    case 'filter-dropped':
      return new Refusal(
        'conflict',
        '“{path}” would no longer be stored through the git filter “{filter}”. An admin must change .gitattributes first.',
        { path, filter: subject },
      );
    case 'encoding':
      return new Refusal('invalid', '“{path}” must be in {encoding}, and this content is not or cannot be.', {
        path,
        encoding: subject,
      });
    case 'lfs-missing':
      return new Refusal('not_found', '“{path}” is kept in Git LFS, and its object {oid} is missing on this server.', {
        path,
        oid: subject,
      });
    case 'lfs-pointer':
      return new Refusal(
        'invalid',
        '“{path}” is only a Git LFS pointer. Run “git lfs pull”, and send the file itself.',
        {
          path,
        },
      );
    case 'too-large':
      return new Refusal('too_large', '“{path}” is too large to be read as a page.', { path });
  }
}

/**
 * Returns a `Refusal` for a failed conversion or a held lock, and any other error unchanged. Details that only the
 * operator should see are logged.
 */
export function translateStoreError(error: unknown, log: Logger): unknown {
  if (error instanceof ConversionError) {
    if (error.cause instanceof Error) log.warn({ reason: error.cause.message }, error.message);
    return refusalOfConversion(error);
  }
  if (!(error instanceof LockHeldError)) return error;
  log.warn({}, error.message);
  return new Refusal(
    'unavailable',
    'Another git process on the server holds the lock {name}. Try again when it is done.',
    {
      name: basename(error.path),
    },
  );
}
