/** The library. docs/library.md describes it, and docs/sheaf-wiki.api.md lists every declaration. */

export type { SsoPolicy } from './access/outside-accounts.js';
export type { Role } from './access/person.js';
export type { HtmlReadOptions, WriteOptions, Written } from './markup/format.js';
export type { Diagnostic, Node, Root } from './markup/tree.js';
export { textOf, visit } from './markup/walk.js';
export { type Converted, type ConvertOptions, convert, parse, write } from './pages/conversion.js';
export type { ReadSettings } from './pages/document.js';
export type { Meta } from './pages/front-matter.js';
export type { Markup } from './pages/plugin-markups.js';
export { Refusal } from './pages/refusal.js';
export { loadPlugins } from './render/load-plugins.js';
export {
  type Argument,
  type Column,
  definePlugin,
  type Page,
  type PageList,
  type Plugin,
  type PluginWiki,
} from './render/plugin.js';
export type { SourceRevision } from './transfer/import/importer.js';
export { createApp, wikiMiddleware } from './web/app.js';
export type { SiteOptions } from './web/site.js';
export { openWiki } from './wiki/open.js';
export type { Logger, Wiki, WikiOptions } from './wiki/wiki.js';
