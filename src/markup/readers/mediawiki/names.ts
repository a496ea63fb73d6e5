/** MediaWiki's page names, and its keywords in the languages of the largest Wikipedias. */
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
/** Matches a redirect's keyword, up to its link. */
export const REDIRECT = new RegExp(String.raw`^\s*#${REDIRECT_WORDS}[ :]*(?=\[\[)`, 'iu');

/** Decodes percent escapes and entities, and normalises underscores and whitespace to single spaces. */
export const decodeName = (raw: string): string =>
  decodeHTMLStrict(percentDecode(raw))
    .replace(/[_\s]+/g, ' ')
    .trim();

/** Converts a link target to a page name. MediaWiki resolves `../` from the page itself, and Sheaf from its folder. */
export const toPageName = (raw: string): string =>
  decodeName(raw)
    .replace(/^: ?/, '')
    .replace(/^\.\.\/(\.\.\/)?/, (_steps, further?: string) => further ?? './')
    .replace(/^(\/.+)\/$/, '$1');

/**
 * Prefixes a file or category name with a colon, so that a link to it does not embed the file or categorise the page.
 */
export const escapeNamespace = (name: string): string =>
  FILE_PREFIX.test(name) || CATEGORY_PREFIX.test(name) ? `:${name}` : name;

/** The inverse of `toPageName`: returns a page name as a MediaWiki link writes it. */
export const formatMediaWikiName = (name: string): string =>
  escapeNamespace(name).replace(/^\.(\.)?\//, (_step, up?: string) => (up ? '../../' : '../'));
