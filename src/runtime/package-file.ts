import { fileURLToPath } from 'node:url';

/**
 * Resolves a path relative to the root of Sheaf's package. This module is two levels below that root, both in src/ and
 * in the build's chunks.
 */
export const packageFile = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
