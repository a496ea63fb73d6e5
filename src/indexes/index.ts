/**
 * The only module of this folder that other layers import: the query interfaces, and functions over what they return.
 * `Indexes`, which builds the index, is imported by `Wiki` alone.
 */
export { byName, Catalog, titleOf } from './catalog.js';
export { readSettingsBytes } from './effective-settings.js';
export type * from './query.js';
export { type Origin, Resolver, type Target } from './resolver.js';
export { parseQuery } from './search/query.js';
export { type Snippet, snippetOf } from './search/snippet.js';
export { latestOf, previousOf } from './timeline.js';
