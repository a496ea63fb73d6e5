/** A failure of git or of the repository, in one line that names the cause and, where there is one, the remedy. */
export class StoreError extends Error {}

export type ConversionProblem =
  'filter-missing' | 'filter-failed' | 'filter-dropped' | 'encoding' | 'lfs-missing' | 'lfs-pointer' | 'too-large';

const CONVERSION_MESSAGES: Record<ConversionProblem, (subject: string) => string> = {
  'filter-missing': (filter) => `it needs the git filter “${filter}”, which is not configured`,
  'filter-failed': (filter) => `the git filter “${filter}” failed on it`,
  'filter-dropped': (filter) => `it would no longer be stored through the git filter “${filter}”`,
  encoding: (encoding) => `it cannot be written in ${encoding}, its working-tree-encoding`,
  'lfs-missing': (oid) => `its Git LFS object ${oid} is missing`,
  'lfs-pointer': () => 'it is a Git LFS pointer, and not the file itself',
  'too-large': () => 'it is larger than its limit',
};

/** A file cannot be turned into its blob, or back. `subject` names the filter, the encoding or the object. */
export class ConversionError extends StoreError {
  constructor(
    readonly problem: ConversionProblem,
    readonly path: string,
    readonly subject: string,
    options?: ErrorOptions,
  ) {
    super(`${path}: ${CONVERSION_MESSAGES[problem](subject)}.`, options);
  }
}

/** One of git's lock files was still held at the timeout. */
export class LockHeldError extends StoreError {
  constructor(readonly path: string) {
    super(`Another git process holds ${path}. If none is running, remove that file.`);
  }
}

export class TimeoutError extends StoreError {}
