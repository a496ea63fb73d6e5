import type { Importer } from './importer.js';

/** Importers are loaded lazily, and so are the libraries that only they need. */
export const IMPORTERS: Record<string, () => Promise<Importer>> = {
  files: async () => (await import('./files.js')).importFiles,
  mediawiki: async () => (await import('./mediawiki/index.js')).importMediaWiki,
  phpwiki: async () => (await import('./phpwiki/index.js')).importPhpWiki,
  dokuwiki: async () => (await import('./dokuwiki/index.js')).importDokuWiki,
  twiki: async () => (await import('./twiki/index.js')).importTwiki,
};
