/** Where fonts are. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Style } from './design.js';

const STEMS = { serif: 'DejaVuSerif', sans: 'DejaVuSans', mono: 'DejaVuSansMono' };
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
const OTHERS = [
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

export function builtInFont({ family, bold, italics }: Omit<Style, 'size'>): string {
  const cut = (bold ? 'Bold' : '') + (italics ? (family === 'serif' ? 'Italic' : 'Oblique') : '');
  return createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${STEMS[family]}${cut && `-${cut}`}.ttf`);
}

/** The well-known fonts that are installed, the best match for the style first. */
export function systemFonts({ family, bold }: Style): string[] {
  const names = (bold ? ['Bold', 'Regular'] : ['Regular']).flatMap((weight) => [
    ...(family === 'serif' ? [`NotoSerifCJK-${weight}.ttc`] : []),
    `NotoSansCJK-${weight}.ttc`,
    ...['', ...NOTO_SCRIPTS.split(' ')].map((script) => `NotoSans${script}-${weight}.ttf`),
  ]);
  const noto = names.flatMap((name) => NOTO_FOLDERS.map((folder) => `/usr/share/fonts/${folder}/${name}`));
  return [...noto, ...OTHERS].filter((path) => existsSync(path));
}
