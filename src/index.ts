/** The library. docs/library.md describes it, and etc/sheaf-wiki.api.md lists every declaration. */

export type { SsoPolicy } from './access/external-accounts.js';
export type { Role } from './access/person.js';
export type { HtmlReadOptions, WriteOptions, Written } from './markup/format.js';
export type { OutlineEntry } from './markup/headings.js';
export type {
  Alert,
  AlertKind,
  Alignment,
  Code,
  CompositeCode,
  Diagnostic,
  Element,
  Footnote,
  FootnoteReference,
  Heading,
  Image,
  Include,
  Label,
  Link,
  List,
  ListItem,
  Literal,
  Located,
  Node,
  Parent,
  PluginCall,
  Root,
  SpanType,
  TableCell,
  TemplateCall,
  UnknownMarkup,
  Video,
  WikiLink,
} from './markup/tree.js';
export { textOf, visit } from './markup/walk.js';
export { type Converted, type ConvertOptions, convert, parse, write } from './pages/conversion.js';
export type { ReadSettings } from './pages/document.js';
export type { FlavourName } from './pages/flavours/index.js';
export type { Meta } from './pages/front-matter.js';
export type { Markup } from './pages/plugin-markups.js';
export { Refusal, type RefusalCode } from './pages/refusal.js';
export { loadPlugins } from './render/load-plugins.js';
export {
  type Argument,
  type Arguments,
  type ArgumentValues,
  type Column,
  definePlugin,
  type Page,
  type PageList,
  type Plugin,
  type PluginResult,
  type PluginWiki,
} from './render/plugin.js';
export type * from './render/plugin-data.js';
export type { Window } from './runtime/collections.js';
export type { SourceRevision } from './transfer/import/importer.js';
export { createApp, wikiMiddleware } from './web/app.js';
export type { GitHubOptions } from './web/routes/sso/github.js';
export type { OpenIdOptions } from './web/routes/sso/open-id.js';
export type { SiteOptions } from './web/site.js';
export { openWiki } from './wiki/open.js';
export type { Logger, Wiki, WikiOptions } from './wiki/wiki.js';
