import type { View } from '../wiki/read/view.js';
import type { Locale } from './locale.js';
import type { Urls } from './urls.js';

/** An attachment that the wiki does not have yet: an upload in the editor, or a file of a proposal. */
export interface UnsavedFile {
  name: string;
  /** The ways in which the page may refer to it. */
  spellings: string[];
  address: string;
}

/** Everything outside a page's own text that its rendering may depend on. */
export interface RenderContext {
  view: View;
  urls: Urls;
  locale: Locale;
  /** The name of the page being viewed. A sidebar's or an action page's plugins work on it. */
  viewedPage: string;
  query: URLSearchParams;
  /** If there are any, the result is not cached. */
  unsavedFiles?: UnsavedFile[];
  /** Whether large images are replaced by thumbnails. An export needs the originals. */
  useThumbnails?: boolean;
}
