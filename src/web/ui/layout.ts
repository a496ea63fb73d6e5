/** Shows a template inside the frame that every view has. */
import type { WikiFile } from '../../indexes/index.js';
import { ancestorsOf } from '../../pages/names.js';
import { Refusal } from '../../pages/refusal.js';
import type { BrowserFeature } from '../../render/code-and-math.js';
import { LANGUAGES } from '../../render/locale.js';
import type { RenderedPage } from '../../render/renderer.js';
import { policyFor } from '../http/protection.js';
import type { Visit } from '../http/request-context.js';
import { mirrorNotice } from './mirror-notice.js';

export type PartName = '_Sidebar' | '_Header' | '_Footer';

export interface Screen {
  title: string;
  /** The page that the view is about. Its folder decides which sidebar shows. */
  subject?: string;
  status?: number;
  /** The parts that show with it. By default, the sidebar. */
  parts?: PartName[];
  features?: (BrowserFeature | 'editor')[];
  [data: string]: unknown;
}

/** The part that lies nearest to a page: under it, beside it, or above it. */
function nearestPart({ view }: Visit, subject: string, part: PartName): WikiFile | undefined {
  for (const folder of [...ancestorsOf(`${subject}/`).reverse(), '']) {
    const name = folder ? `${folder}/${part}` : part;
    const page = view.resolver.pageNamed(name);
    if (page) return page;
  }
  return undefined;
}

async function renderPart(
  visit: Visit,
  subject: string,
  part: PartName,
): Promise<(RenderedPage & { name: string }) | undefined> {
  const page = nearestPart(visit, subject, part);
  if (!page) return undefined;
  try {
    // The query is meant for the page's plugins, not for the sidebar's.
    return {
      ...(await visit.site.renderer.render(visit.occasion(subject, new URLSearchParams()), page, 'part')),
      name: page.name,
    };
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** What every template can use. */
export function commonData(visit: Visit): object {
  const { wiki, site, urls, locale, person, view } = visit;
  const themed = (part: 'logo' | 'css'): string | undefined => {
    const file = view.themeFile(part);
    return file && urls.route(`/theme/${part}`, { v: file.oid.slice(0, 10) });
  };
  return {
    t: locale.t,
    locale,
    urls,
    person,
    viewingAs: visit.identity.viewingAs,
    csrf: visit.csrfToken,
    asset: (entry: string) => urls.route(site.assets.pathOf(entry)),
    here: visit.ctx.method === 'GET' ? urls.prefix + visit.ctx.state.sheafPath + visit.ctx.search : urls.route('/'),
    site: {
      title: wiki.settings.title ?? 'Sheaf',
      home: urls.page(view.homeName),
      logo: themed('logo'),
      css: themed('css'),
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

/** Gives the parts that it showed. */
export async function show(visit: Visit, template: string, screen: Screen): Promise<RenderedPage[]> {
  const { ctx, site, view } = visit;
  const { parts: wanted = ['_Sidebar'], subject } = screen;
  const rendered = await Promise.all(wanted.map((part) => renderPart(visit, subject ?? view.homeName, part)));
  const parts = Object.fromEntries(wanted.map((part, at) => [part, rendered[at]]));
  const features = [...(screen.features ?? []), ...rendered.flatMap((part) => part?.features ?? [])];
  ctx.status = screen.status ?? 200;
  ctx.type = 'html';
  ctx.set('Content-Security-Policy', policyFor(features.length > 0));
  ctx.body = site.templates.render(template, { ...commonData(visit), ...screen, parts, features });
  return rendered.filter((part) => part !== undefined);
}

/** Shows one plugin as a view of its own. */
export async function showPlugin(
  visit: Visit,
  name: string,
  args: Record<string, string>,
  screen: Screen,
  template = 'layout/list',
): Promise<void> {
  const html = await visit.site.renderer.renderPlugin(
    visit.occasion(screen.subject ?? visit.view.homeName),
    name,
    args,
  );
  await show(visit, template, { ...screen, html });
}
