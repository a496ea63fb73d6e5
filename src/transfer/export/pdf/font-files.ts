/** Locates the built-in fonts and the system's. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Style } from './layout.js';

const FILE_STEMS = { serif: 'DejaVuSerif', sans: 'DejaVuSans', mono: 'DejaVuSansMono' };
const NOTO_FOLDERS = [
  'opentype/noto',
  'truetype/noto',
  'noto',
  'noto-cjk',
  'google-noto',
  'google-noto-sans-cjk-fonts',
];
const NOTO_SCRIPTS =
  'Arabic Hebrew Devanagari Bengali Gujarati Gurmukhi Kannada Malayalam Tamil Telugu Sinhala Thai Khmer Myanmar Ethiopic Symbols Symbols2';
const OTHER_SYSTEM_FONTS = [
  '/usr/share/fonts/truetype/wqy/wqy-microhei.ttc',
  '/usr/share/fonts/truetype/wqy/wqy-zenhei.ttc',
  '/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf',
  '/usr/share/fonts/truetype/ancient-scripts/Symbola_hint.ttf',
  '/System/Library/Fonts/Hiragino Sans GB.ttc',
  '/System/Library/Fonts/AppleSDGothicNeo.ttc',
  '/System/Library/Fonts/Supplemental/Arial Unicode.ttf',
  ...['msyh.ttc', 'YuGothR.ttc', 'malgun.ttf', 'Nirmala.ttf', 'LeelawUI.ttf', 'seguisym.ttf'].map(
    (name) => `C:\\Windows\\Fonts\\${name}`,
  ),
];

/** Returns the path of the DejaVu font for a style. */
export function builtInFont({ family, bold, italics }: Omit<Style, 'size'>): string {
  const variant = (bold ? 'Bold' : '') + (italics ? (family === 'serif' ? 'Italic' : 'Oblique') : '');
  return createRequire(import.meta.url).resolve(
    `dejavu-fonts-ttf/ttf/${FILE_STEMS[family]}${variant && `-${variant}`}.ttf`,
  );
}

/** Returns the paths of the well-known fonts that are installed, the best match for the style first. */
export function findSystemFonts({ family, bold }: Style): string[] {
  const names = (bold ? ['Bold', 'Regular'] : ['Regular']).flatMap((weight) => [
    ...(family === 'serif' ? [`NotoSerifCJK-${weight}.ttc`] : []),
    `NotoSansCJK-${weight}.ttc`,
    ...['', ...NOTO_SCRIPTS.split(' ')].map((script) => `NotoSans${script}-${weight}.ttf`),
  ]);
  const noto = names.flatMap((name) => NOTO_FOLDERS.map((folder) => `/usr/share/fonts/${folder}/${name}`));
  return [...noto, ...OTHER_SYSTEM_FONTS].filter((path) => existsSync(path));
}
