import type { Exporter } from './exporter.js';

export interface ExportFormat {
  /** For a format of one document, that file's extension. Without it, the output is a folder. */
  extension?: string;
  /** Each is loaded when it is used, with the libraries that only it needs. */
  load(): Promise<Exporter>;
}

export const EXPORTERS: Record<string, ExportFormat> = {
  docbook: { extension: 'xml', load: async () => (await import('./docbook.js')).exportDocBook },
  dita: { load: async () => (await import('./dita/index.js')).exportDita },
  'xsl-fo': { extension: 'fo', load: async () => (await import('./xsl-fo/index.js')).exportXslFo },
  latex: { extension: 'tex', load: async () => (await import('./latex/index.js')).exportLatex },
  html: { load: async () => (await import('./html/index.js')).exportHtml },
  'eclipse-help': { load: async () => (await import('./eclipse-help.js')).exportEclipseHelp },
  pdf: { extension: 'pdf', load: async () => (await import('./pdf/index.js')).exportPdf },
  'mediawiki-xml': {
    extension: 'xml',
    load: async () => (await import('./mediawiki-xml/index.js')).exportMediaWikiXml,
  },
};
