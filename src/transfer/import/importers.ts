import type { Importer } from './importer.js';

/** Each is loaded when it is used, with the libraries that only it needs. */
export const IMPORTERS: Record<string, () => Promise<Importer>> = {
  files: async () => (await import('./files.js')).importFiles,
  mediawiki: async () => (await import('./mediawiki/index.js')).importMediaWiki,
  phpwiki: async () => (await import('./phpwiki/index.js')).importPhpWiki,
  dokuwiki: async () => (await import('./dokuwiki/index.js')).importDokuWiki,
  twiki: async () => (await import('./twiki/index.js')).importTwiki,
};
