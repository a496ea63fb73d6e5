/** The library: conversion between markups, and what it takes to embed a wiki in a Koa app and to write a plugin. */

export type { SsoPolicy } from './access/outside-accounts.js';
export type { Node } from './markup/tree.js';
export { type Converted, type ConvertOptions, convert } from './pages/conversion.js';
export type { Meta } from './pages/front-matter.js';
export { Refusal } from './pages/refusal.js';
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
