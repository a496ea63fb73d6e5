/** A failure of git or of the repository, in one line that names the cause and, where there is one, the remedy. */
export class StoreError extends Error {}

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;
