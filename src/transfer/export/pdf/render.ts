import pdfmake from 'pdfmake';
import type { TDocumentDefinitions, TFontDictionary } from 'pdfmake/interfaces.js';
import { builtInFont } from './font-files.js';
import { COLORS } from './layout.js';

/** For text in SVG, and anything else that names no font. */
const DEFAULT_FONT = {
  normal: builtInFont({ family: 'sans' }),
  bold: builtInFont({ family: 'sans', bold: true }),
  italics: builtInFont({ family: 'sans', italics: true }),
  bolditalics: builtInFont({ family: 'sans', bold: true, italics: true }),
};

/** Returns the document as a PDF. Rejects if it, or an SVG in it, refers to a URL or to any file but its fonts. */
export function renderPdf(document: TDocumentDefinitions, usedFonts: TFontDictionary = {}): Promise<Buffer> {
  const fonts = { ...usedFonts, default: DEFAULT_FONT };
  const files = new Set(Object.values(fonts).flatMap((family) => Object.values(family).flat()));
  // These settings are global, but createPdf copies them before any other export can run.
  pdfmake.setFonts(fonts);
  pdfmake.setUrlAccessPolicy(() => false);
  pdfmake.setLocalAccessPolicy((path) => files.has(path));
  return pdfmake
    .createPdf({ ...document, version: '1.7', defaultStyle: { font: 'default', color: COLORS.ink } })
    .getBuffer();
}
