import { percentDecode } from '../../../markup/urls.js';

const USUAL_TITLES =
  `Main_Page Hauptseite Accueil Page_principale Portada Página_principal Pagina_principale Hoofdpagina
  Strona_główna Huvudsida Forside Etusivu Hlavní_strana Anasayfa Заглавная_страница Головна_сторінка メインページ 首页 首頁
  대문 الصفحة_الرئيسية עמוד_ראשי Home`.split(/\s+/);

/** Returns candidate titles, likeliest first. `base` is the front page's URL, of which any part may be the title. */
export function frontPageTitles(base = ''): string[] {
  const segments = base.replace(/^\w+:\/\/[^/]*|[?#].*/g, '').split('/');
  const fromUrl = [
    /[?&]title=([^&#]+)/.exec(base)?.[1] ?? '',
    ...segments.map((_, index) => segments.slice(index).join('/')),
  ];
  return [...fromUrl.filter(Boolean), ...USUAL_TITLES].map((title) => percentDecode(title).replaceAll('_', ' '));
}
