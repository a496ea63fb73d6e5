import pdfmake from 'pdfmake';
import type { TDocumentDefinitions, TFontDictionary } from 'pdfmake/interfaces.js';
import { COLORS } from './design.js';
import { builtInFont } from './font-files.js';

/** For the text in drawings, and whatever else names no font. */
const DEFAULT_FONT = {
  normal: builtInFont({ family: 'sans' }),
  bold: builtInFont({ family: 'sans', bold: true }),
  italics: builtInFont({ family: 'sans', italics: true }),
  bolditalics: builtInFont({ family: 'sans', bold: true, italics: true }),
};

/** Makes a PDF that can draw on no URL and on no file but its fonts, whatever an SVG in it names. */
export function print(document: TDocumentDefinitions, chosen: TFontDictionary = {}): Promise<Buffer> {
  const fonts = { ...chosen, default: DEFAULT_FONT };
  const files = new Set(Object.values(fonts).flatMap((family) => Object.values(family).flat()));
  // These settings are global, but createPdf takes them over before any other export can run.
  pdfmake.setFonts(fonts);
  pdfmake.setUrlAccessPolicy(() => false);
  pdfmake.setLocalAccessPolicy((path) => files.has(path));
  return pdfmake
    .createPdf({ ...document, version: '1.7', defaultStyle: { font: 'default', color: COLORS.ink } })
    .getBuffer();
}
