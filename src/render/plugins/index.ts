import type { Plugin } from '../plugin.js';
import { AllPages } from './all-pages.js';
import { BackLinks } from './back-links.js';
import { CreatePage } from './create-page.js';
import { CreateToc } from './create-toc.js';
import { FullTextSearch } from './full-text-search.js';
import { IncludePage } from './include-page.js';
import { LikePages } from './like-pages.js';
import { ListPages } from './list-pages.js';
import { ListSubpages } from './list-subpages.js';
import { MostPopular } from './most-popular.js';
import { OrphanedPages } from './orphaned-pages.js';
import { PageHistory } from './page-history.js';
import { PageTree } from './page-tree.js';
import { PluginManager } from './plugin-manager.js';
import { RandomPage } from './random-page.js';
import { RecentChanges } from './recent-changes.js';
import { RedirectTo } from './redirect-to.js';
import { RelatedPages } from './related-pages.js';
import { SiteMap } from './site-map.js';
import { SubjectTree } from './subject-tree.js';
import { TagCloud } from './tag-cloud.js';
import { Template } from './template.js';
import { TitleSearch } from './title-search.js';
import { WantedPages } from './wanted-pages.js';

export const BUILT_IN_PLUGINS: Plugin[] = [
  AllPages,
  BackLinks,
  CreatePage,
  CreateToc,
  FullTextSearch,
  IncludePage,
  LikePages,
  ListPages,
  ListSubpages,
  MostPopular,
  OrphanedPages,
  PageHistory,
  PageTree,
  PluginManager,
  RandomPage,
  RecentChanges,
  RedirectTo,
  RelatedPages,
  SiteMap,
  SubjectTree,
  TagCloud,
  Template,
  TitleSearch,
  WantedPages,
];
