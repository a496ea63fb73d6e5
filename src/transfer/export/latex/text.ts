/** Text as TeX must be given it: no character that is a command, and each script in a font that has it. */
import { withBreaks } from '../printing.js';

interface Script {
  /** Its letters, as the inside of a character class. */
  letters: string;
  font: string;
  /** The name that fontspec knows it by, if its letters change shape. */
  shaping?: string;
  isRightToLeft?: boolean;
}

const shaped = (name: string, isRightToLeft = false): [string, Script] => [
  name,
  { letters: `\\p{sc=${name}}`, font: `Noto Sans ${name}`, shaping: name, isRightToLeft },
];

/** What the main font, DejaVu Serif, lacks. */
const SCRIPTS = new Map<string, Script>([
  ['Cjk', { letters: '\\p{sc=Han}\\p{sc=Hangul}\\u3000-\\u312f\\uff00-\\uffef', font: 'Noto Serif CJK SC' }],
  ['Symbols', { letters: '\\u2190-\\u2bff\\u{1f300}-\\u{1f64f}', font: 'DejaVu Sans' }],
  ...['Arabic', 'Hebrew'].map((name) => shaped(name, true)),
  ...'Armenian Bengali Devanagari Ethiopic Gujarati Gurmukhi Kannada Khmer Lao Malayalam Sinhala Tamil Telugu Thai'
    .split(' ')
    .map((name) => shaped(name)),
]);
/** A run takes in the blanks between its words, so that those of a right-to-left script keep their order. */
const RUN = new RegExp(
  [...SCRIPTS]
    .map(([name, { letters }]) => `(?<${name}>[${letters}](?: ?[${letters}]|[\\p{M}\\u200c\\u200d])*)`)
    .join('|'),
  'gu',
);
const FONTLESS = /(?![\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Georgian}\p{sc=Common}])\p{L}/u;

const SIGNS: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '[': '{[}',
  ']': '{]}',
  '\u00a0': '~',
  '\u00ad': '\\-',
  '\u200b': '\\allowbreak{}',
};

/** For what is not set in type, such as the document's properties. */
export const escapeSigns = (text: string): string =>
  text
    .toWellFormed()
    .replace(/[\t-\r\u2028\u2029]/g, ' ')
    .replace(/\p{Cc}|\p{Variation_Selector}|\ufeff/gu, '')
    .replace(/[\\^~[\]{}$&#%_\u00a0\u00ad\u200b]/g, (sign) => SIGNS[sign] ?? `\\${sign}`);

export const escapeTex = (text: string): string =>
  escapeSigns(withBreaks(text)).replace(RUN, (run, ...rest) => {
    const groups = rest.at(-1) as Record<string, string | undefined>;
    return `\\in${Object.keys(groups).find((name) => groups[name])}{${run}}`;
  });

/** A character that the named fonts are likely to lack: an emoji, or a letter of another script. */
export const fontlessIn = (text: string): string | undefined =>
  (/\p{Emoji_Presentation}/u.exec(text) ?? FONTLESS.exec(text.replace(RUN, '')))?.[0];

/** Defines the commands that `escapeTex` has used in `body`. Without its font, a script leaves gaps and no error. */
export function scriptCommands(body: string): string {
  const used = [...SCRIPTS].filter(([name]) => body.includes(`\\in${name}{`));
  return used
    .map(([name, { font, shaping, isRightToLeft }]) => {
      const options = `Scale=0.95${shaping ? `,Script=${shaping}` : ''}`;
      const run = isRightToLeft ? '\\beginR#1\\endR' : '#1';
      return String.raw`\IfFontExistsTF{${font}}{\newfontfamily\fontFor${name}{${font}}[${options}]}{\let\fontFor${name}\relax}
\DeclareRobustCommand\in${name}[1]{\leavevmode{\fontFor${name}${run}}}
\pdfstringdefDisableCommands{\def\in${name}#1{#1}}
`;
    })
    .join('');
}
