/** How MediaWiki spells page names, and its keywords in the languages of the largest Wikipedias. */
import { decodeHTMLStrict } from 'entities';
import { percentDecode } from '../../urls.js';

const anyOf = (words: string): string => `(?:${words.trim().split(/\s+/).join('|')})`;
const prefixPattern = (words: string): RegExp => new RegExp(`^${anyOf(words)} *: *`, 'iu');

export const FILE_PREFIX =
  prefixPattern(`File Image Datei Bild Fichier Archivo Imagen Immagine Ficheiro Arquivo Imagem Bestand
  Afbeelding Plik Grafika Fil Soubor Tiedosto Dosya Berkas Файл Изображение ファイル 画像 文件 檔案 图像 파일 ملف پرونده קובץ`);
export const CATEGORY_PREFIX =
  prefixPattern(`Category Kategorie Catégorie Categoría Categoria Categorie Kategoria Kategori
  Luokka Категория Категорія カテゴリ 分类 分類 분류 تصنيف رده קטגוריה`);
export const MEDIA_PREFIX = prefixPattern('Media Medium Média Medio Медиа');

const REDIRECT_WORDS = anyOf(`REDIRECT WEITERLEITUNG REDIRECTION REDIRECCIÓN REDIRECCION RINVIA REDIRECIONAMENTO
  DOORVERWIJZING PATRZ PRZEKIERUJ OMDIRIGERING PŘESMĚRUJ OHJAUS YÖNLENDİRME ALIH ПЕРЕНАПРАВЛЕНИЕ ПЕРЕНАПРАВЛЕННЯ
  転送 重定向 넘겨주기 تحويل تغییرمسیر הפניה`);
/** Matches up to the link. */
export const REDIRECT = new RegExp(String.raw`^\s*#${REDIRECT_WORDS}[ :]*(?=\[\[)`, 'iu');

export const decodeName = (raw: string): string =>
  decodeHTMLStrict(percentDecode(raw))
    .replace(/[_\s]+/g, ' ')
    .trim();

/** MediaWiki counts `../` from the page itself, and Sheaf from its folder. */
export const pageName = (raw: string): string =>
  decodeName(raw)
    .replace(/^: ?/, '')
    .replace(/^\.\.\/(\.\.\/)?/, (_steps, further?: string) => further ?? './')
    .replace(/^(\/.+)\/$/, '$1');

/** A colon keeps a link from placing the page in a category or showing a file. */
export const escapeNamespace = (name: string): string =>
  FILE_PREFIX.test(name) || CATEGORY_PREFIX.test(name) ? `:${name}` : name;

export const spellMediaWikiName = (name: string): string =>
  escapeNamespace(name).replace(/^\.(\.)?\//, (_step, up?: string) => (up ? '../../' : '../'));
