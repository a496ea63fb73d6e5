import { fileURLToPath } from 'node:url';

/**
 * The path of one of Sheaf's own files or folders, named from the package's root. This module lies two levels below
 * that, both as source and among the build's chunks.
 */
export const packageFile = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
