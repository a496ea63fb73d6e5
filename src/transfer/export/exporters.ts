import type { Exporter } from './exporter.js';

export interface ExportFormat {
  /** The file extension of a single-document format, or `undefined` if the output is a folder. */
  extension?: string;
  /** Imports the exporter on demand, with the libraries that only it needs. */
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
