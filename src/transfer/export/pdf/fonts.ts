/** Chooses a font for each run of characters, as a PDF reader has no fallback of its own. */
import { type Font, openSync } from 'fontkit';
import type { ContentText, TFontDictionary } from 'pdfmake/interfaces.js';
import { Refusal } from '../../../pages/refusal.js';
import { builtInFont, findSystemFonts } from './font-files.js';
import { LEADING, type Span, type Style } from './layout.js';

interface Face {
  name: string;
  font: Font;
}

/** A character with its accents and joiners, which have to come from one font. */
const CLUSTER = /[\s\S][\p{M}\u200c\u200d]*/gu;
const INVISIBLE = /(?![\n\u200b-\u200d])[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu;
const JOINERS = /[\u200b-\u200d]/g;

/** Han characters are drawn differently in each region, and a collection has a font for each. */
function regionOf(language: string): string {
  if (/^zh-(hant|tw|hk|mo)/i.test(language)) return 'tc';
  return /^ja\b/.test(language) ? 'jp' : /^ko\b/.test(language) ? 'kr' : 'sc';
}

export class Fonts {
  /** Every font that has been opened, by the name that text runs refer to. */
  readonly dictionary: TFontDictionary = {};
  private readonly faces = new Map<string, Face | undefined>();
  private readonly candidates = new Map<string, string[]>();
  private readonly missing = new Set<string>();
  private region = 'sc';
  private reportLoss: (message: string) => void = () => {};

  /** Throws a `Refusal` if a supplied file is not a usable font. */
  constructor(private readonly supplied: string[]) {
    for (const file of supplied) {
      if (this.openFace(file)) continue;
      throw new Refusal('invalid', '{file} cannot be read as a font with outlines (ttf, otf or ttc).', { file });
    }
  }

  /** Sets the language of the text that follows, and the callback that reports its missing glyphs. */
  setContext(language: string, reportLoss: (message: string) => void): void {
    this.region = regionOf(language);
    this.reportLoss = reportLoss;
  }

  /** Splits a span into pdfmake text runs of one font each. */
  toRuns(span: Span): ContentText[] {
    const { size, attributes: marks } = span.style;
    return this.splitByFace(span).map(({ text, face: { name, font } }) => ({
      ...marks,
      text,
      font: name,
      fontSize: size,
      // Fonts differ in their own line height, which would space mixed lines unevenly.
      lineHeight: (LEADING * font.unitsPerEm) / (font.ascent - font.descent),
    }));
  }

  /** Returns the width in points without kerning and joining, which nearly always make text narrower. */
  estimateWidth(span: Span): number {
    return this.measure(span, (font, text) =>
      font.glyphsForString(text).reduce((sum, glyph) => sum + glyph.advanceWidth, 0),
    );
  }

  measureWidth(span: Span): number {
    return this.measure(span, (font, text) => font.layout(text).advanceWidth);
  }

  private measure(span: Span, unitsOf: (font: Font, text: string) => number): number {
    const ems = this.splitByFace(span).map(({ text, face: { font } }) => unitsOf(font, text) / font.unitsPerEm);
    return ems.reduce((sum, em) => sum + em, 0) * span.style.size;
  }

  private splitByFace({ text, style }: Span): { text: string; face: Face }[] {
    const files = this.filesFor(style);
    const first = this.openFace(files[0] as string) as Face;
    const runs: { text: string; face: Face }[] = [];
    const add = (characters: string, face: Face): void => {
      const last = runs.at(-1);
      if (last?.face === face) last.text += characters;
      else runs.push({ text: characters, face });
    };
    for (const [cluster] of text.toWellFormed().normalize().replace(INVISIBLE, '').matchAll(CLUSTER)) {
      const whole = this.findFace(cluster, files);
      if (whole) add(cluster, whole);
      else
        for (const character of cluster.replace(JOINERS, '')) {
          const face = this.findFace(character, files);
          if (!face) this.reportMissing(character);
          add(face ? character : '\ufffd', face ?? first);
        }
    }
    return runs;
  }

  private findFace(characters: string, files: string[]): Face | undefined {
    const codePoints = Array.from(characters.replace('\n', ''), (character) => character.codePointAt(0) as number);
    for (const file of files) {
      const face = this.openFace(file);
      if (face && codePoints.every((codePoint) => face.font.hasGlyphForCodePoint(codePoint))) return face;
    }
    return undefined;
  }

  private filesFor(style: Style): string[] {
    const { family, bold = false, italics = false } = style;
    const key = `${family} ${bold} ${italics}`;
    // The upright sans has by far the most characters.
    const files = this.candidates.get(key) ?? [
      ...[style, { family: 'sans', bold, italics } as const].map(builtInFont),
      ...[bold, false].map((weight) => builtInFont({ family: 'sans', bold: weight })),
      ...this.supplied,
      ...findSystemFonts(style),
    ];
    this.candidates.set(key, files);
    return files;
  }

  private openFace(file: string): Face | undefined {
    const key = /\.[ot]tc$/i.test(file) ? `${file} ${this.region}` : file;
    if (!this.faces.has(key)) this.faces.set(key, this.readFace(file));
    return this.faces.get(key);
  }

  /** Returns `undefined` for a file that is not a font, or has only bitmaps as colour emoji fonts do. */
  private readFace(file: string): Face | undefined {
    try {
      const opened = openSync(file);
      const members: Font[] = 'fonts' in opened ? opened.fonts : [opened];
      const font =
        members.find((member) => member.postscriptName?.includes(`CJK${this.region}`)) ?? (members[0] as Font);
      const subset = font.createSubset();
      subset.includeGlyph(font.glyphForCodePoint(0x20));
      subset.encode();
      const name = `face-${this.faces.size}`;
      // pdfmake takes a file and a name for one font of a collection, though its types do not say so.
      this.dictionary[name] = { normal: ('fonts' in opened ? [file, font.postscriptName] : file) as string };
      return { name, font };
    } catch {
      return undefined;
    }
  }

  private reportMissing(character: string): void {
    if (this.missing.has(character)) return;
    this.missing.add(character);
    const codePoint = (character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0');
    this.reportLoss(`no font has a glyph for U+${codePoint} (${character}); supply one that does with --font FILE`);
  }
}
