/** Escapes text for TeX, and switches each script to a font that covers it. */
import { addBreakPoints } from '../print-text.js';

interface Script {
  /** Its letters, as the body of a regular expression's character class. */
  letters: string;
  font: string;
  /** The script's name in fontspec, if it needs shaping. */
  shaping?: string;
  isRightToLeft?: boolean;
}

const shapedScript = (name: string, isRightToLeft = false): [string, Script] => [
  name,
  { letters: `\\p{sc=${name}}`, font: `Noto Sans ${name}`, shaping: name, isRightToLeft },
];

/** The scripts that the main font, DejaVu Serif, lacks. */
const SCRIPTS = new Map<string, Script>([
  ['Cjk', { letters: '\\p{sc=Han}\\p{sc=Hangul}\\u3000-\\u312f\\uff00-\\uffef', font: 'Noto Serif CJK SC' }],
  ['Symbols', { letters: '\\u2190-\\u2bff\\u{1f300}-\\u{1f64f}', font: 'DejaVu Sans' }],
  ...['Arabic', 'Hebrew'].map((name) => shapedScript(name, true)),
  ...'Armenian Bengali Devanagari Ethiopic Gujarati Gurmukhi Kannada Khmer Lao Malayalam Sinhala Tamil Telugu Thai'
    .split(' ')
    .map((name) => shapedScript(name)),
]);
/** A run includes the spaces between its words, so that those of a right-to-left script keep their order. */
const SCRIPT_RUN = new RegExp(
  [...SCRIPTS]
    .map(([name, { letters }]) => `(?<${name}>[${letters}](?: ?[${letters}]|[\\p{M}\\u200c\\u200d])*)`)
    .join('|'),
  'gu',
);
const UNSUPPORTED_LETTER = /(?![\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Georgian}\p{sc=Common}])\p{L}/u;

const ESCAPES: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '[': '{[}',
  ']': '{]}',
  '\u00a0': '~',
  '\u00ad': '\\-',
  '\u200b': '\\allowbreak{}',
};

/** Escapes TeX's special characters only. For text that is not typeset, such as the document's properties. */
export const escapeSpecials = (text: string): string =>
  text
    .toWellFormed()
    .replace(/[\t-\r\u2028\u2029]/g, ' ')
    .replace(/\p{Cc}|\p{Variation_Selector}|\ufeff/gu, '')
    .replace(/[\\^~[\]{}$&#%_\u00a0\u00ad\u200b]/g, (character) => ESCAPES[character] ?? `\\${character}`);

/** Escapes text for typesetting: special characters, break points in long words, and a font command for each script. */
export const escapeTex = (text: string): string =>
  escapeSpecials(addBreakPoints(text)).replace(SCRIPT_RUN, (run, ...rest) => {
    const groups = rest.at(-1) as Record<string, string | undefined>;
    return `\\in${Object.keys(groups).find((name) => groups[name])}{${run}}`;
  });

/** Returns a character that the fonts probably lack (an emoji, or another script's letter), or `undefined`. */
export const findUnsupportedCharacter = (text: string): string | undefined =>
  (/\p{Emoji_Presentation}/u.exec(text) ?? UNSUPPORTED_LETTER.exec(text.replace(SCRIPT_RUN, '')))?.[0];

/** Defines the commands that `escapeTex` has used in `body`. A missing font leaves gaps rather than an error. */
export function defineScriptCommands(body: string): string {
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
