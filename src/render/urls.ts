import type { View } from '../wiki/read/view.js';
import type { PluginUrls, Query } from './plugin-data.js';

/** Percent-encodes a name or path, and keeps its slashes and the punctuation that is readable in an address. */
export const encodeName = (name: string): string =>
  encodeURIComponent(name.toWellFormed()).replace(/%(2F|3A|2C|40)/g, (code) => decodeURIComponent(code));

function formatQuery(query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  return given.length > 0
    ? `?${new URLSearchParams(given.map(([key, value]): [string, string] => [key, String(value)]))}`
    : '';
}

/** Builds the addresses of a wiki's pages and files. */
export class Urls implements PluginUrls {
  constructor(
    private readonly view: View,
    readonly prefix: string = '',
    readonly origin: string = '',
  ) {}

  route(path: string, query?: Query): string {
    return this.prefix + path + (query ? formatQuery(query) : '');
  }

  /** A space is written as `_` unless that would reach another page. */
  page(name: string, query?: Query): string {
    const { resolver } = this.view;
    // The editor reads an underscore in a new page's address as a space, so a real one is encoded.
    const encoded =
      name.includes('_') && !resolver.pageNamed(name) ? encodeName(name).replaceAll('_', '%5F') : encodeName(name);
    const underscoredPage = name.includes(' ') ? resolver.pageNamed(name.replaceAll(' ', '_')) : undefined;
    return this.route(
      `/wiki/${!underscoredPage || underscoredPage.name === name ? encoded.replaceAll('%20', '_') : encoded}`,
      query,
    );
  }

  file(path: string, query?: Query): string {
    return this.route(`/files/${encodeName(path)}`, query);
  }

  about(file: { kind: string; name: string; path: string }, query?: Query): string {
    if (file.kind === 'review') return this.page(file.name, { action: 'reviews' });
    return file.kind === 'page' ? this.page(file.name, query) : this.file(file.path, { action: 'info', ...query });
  }

  tag(tag: string): string {
    return this.route('/pages', { tag });
  }

  absolute(address: string): string {
    return this.origin + address;
  }
}
