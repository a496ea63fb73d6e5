/** Renders templates inside the layout that all HTML pages share. */

import type { WikiFile } from '../../indexes/index.js';
import { ancestorsOf } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';
import type { BrowserFeature } from '../../render/code-and-math.js';
import { LANGUAGES } from '../../render/locale.js';
import type { RenderedPage } from '../../render/renderer.js';
import { playerSources } from '../../render/videos.js';
import { PageTree } from '../../wiki/read/tree/page-tree.js';
import type { RequestContext } from '../http/request-context.js';
import { pageCsp } from '../http/security.js';
import { mirrorNotice } from './mirror-notice.js';
import { renderSidebarTree } from './page-tree.js';
import { renderTemplate } from './templates.js';

/** The wiki pages that are rendered as parts of the layout. */
export type PartName = '_Sidebar' | '_Header' | '_Footer';

/** The variables for a template. The named ones also control the layout and the response. */
export interface TemplateData {
  title: string;
  /** The name of the page that the response is about. Its folder decides which sidebar is shown. */
  viewedPage?: string;
  status?: number;
  /** The layout parts to render. By default only the sidebar, whose place the page tree takes if there is none. */
  parts?: PartName[];
  features?: (BrowserFeature | 'editor')[];
  [data: string]: unknown;
}

/** Looks for a part among the page's subpages, then in each enclosing folder up to the root. */
function findNearestPart({ view }: RequestContext, viewedPage: string, part: PartName): WikiFile | undefined {
  for (const folder of [...ancestorsOf(`${viewedPage}/`).reverse(), '']) {
    const name = folder ? `${folder}/${part}` : part;
    const page = view.resolver.pageNamed(name);
    if (page) return page;
  }
  return undefined;
}

async function renderPart(
  request: RequestContext,
  viewedPage: string,
  part: PartName,
): Promise<(RenderedPage & { name: string }) | undefined> {
  const page = findNearestPart(request, viewedPage, part);
  if (!page) return undefined;
  try {
    // The query is meant for the page's plugins, not for the sidebar's.
    return {
      ...(await request.site.renderer.render(request.renderContext(viewedPage, new URLSearchParams()), page, 'part')),
      name: page.name,
    };
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** Returns the address of the front page, or of the page tree if the wiki has pages but no front page. */
export function homeUrl({ view, urls }: RequestContext): string {
  const name = view.homeName;
  if (view.page(name)) return urls.page(name);
  const tree = new PageTree(view);
  return tree.hasChildren(tree.root) ? urls.route('/tree') : urls.page(name);
}

/** Returns the variables that every template can use. */
export function commonTemplateData(request: RequestContext): object {
  const { wiki, site, urls, locale, person, view } = request;
  const themeUrl = (part: 'logo' | 'css'): string | undefined => {
    const file = view.themeFile(part);
    return file && urls.route(`/theme/${part}`, { v: file.oid.slice(0, 10) });
  };
  return {
    t: locale.t,
    locale,
    urls,
    person,
    viewingAs: request.identity.viewingAs,
    csrf: request.csrfToken,
    asset: (entry: string) => urls.route(site.assets.pathOf(entry)),
    currentUrl:
      request.ctx.method === 'GET' ? urls.prefix + request.ctx.state.sheafPath + request.ctx.search : urls.route('/'),
    site: {
      title: view.title ?? 'Sheaf',
      home: homeUrl(request),
      logo: themeUrl('logo'),
      css: themeUrl('css'),
      languages: LANGUAGES,
      mirror: mirrorNotice(wiki),
      cloneUrl: view.seesAll && !view.wiki.repository.folder && urls.absolute(urls.route('/wiki.git')),
      settingsProblem:
        person.role === 'admin'
          ? wiki.indexStatus.effectiveSettings.problem
          : wiki.indexStatus.effectiveSettings.problem && true,
    },
  };
}

/** Renders a template as the response. Returns the layout parts that it rendered. */
export async function showTemplate(
  request: RequestContext,
  template: string,
  data: TemplateData,
): Promise<RenderedPage[]> {
  const { ctx, view } = request;
  const { parts: partNames = ['_Sidebar'], viewedPage } = data;
  const rendered = await Promise.all(partNames.map((part) => renderPart(request, viewedPage ?? view.homeName, part)));
  const parts = Object.fromEntries(partNames.map((part, at) => [part, rendered[at]]));
  const features = [...(data.features ?? []), ...rendered.flatMap((part) => part?.features ?? [])];
  ctx.status = data.status ?? 200;
  ctx.type = 'html';
  const mayPlayVideo = features.includes('video') || features.includes('editor');
  const frameSources = mayPlayVideo ? playerSources(request.wiki.settings.videos) : [];
  ctx.set(
    'Content-Security-Policy',
    pageCsp(
      features.some((one) => one !== 'video'),
      frameSources,
    ),
  );
  const showsTree = partNames.includes('_Sidebar') && !parts._Sidebar;
  const tree = showsTree ? renderSidebarTree(request, new PageTree(view), viewedPage) : undefined;
  ctx.body = renderTemplate(template, { ...commonTemplateData(request), ...data, parts, features, tree });
  return rendered.filter((part) => part !== undefined);
}

/** Renders one plugin's output as the response. The template receives it as `html`. */
export async function showPlugin(
  request: RequestContext,
  name: string,
  args: Record<string, string>,
  data: TemplateData,
  template = 'layout/list',
): Promise<void> {
  const html = await request.site.renderer.renderPlugin(
    request.renderContext(data.viewedPage ?? request.view.homeName),
    name,
    args,
  );
  await showTemplate(request, template, { ...data, html });
}
