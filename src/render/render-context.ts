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
export interface Occasion {
  view: View;
  urls: Urls;
  locale: Locale;
  /** The page that is being viewed. A sidebar's or an action page's plugins work on it. */
  subject: string;
  query: URLSearchParams;
  /** With any of these, the rendering is not cached. */
  unsavedFiles?: UnsavedFile[];
  /** Whether large pictures are shown through smaller copies. An export needs the originals. */
  shrinksPictures?: boolean;
}

/** Remembers what a rendering has looked at, to tell whether it would come out the same on another occasion. */
export class Dependencies {
  private readonly checks = new Map<string, (occasion: Occasion) => boolean>();

  /**
   * Notes a value that the rendering uses, and gives it. `look` must give equal primitives for an equal wiki.
   * A caller that has the value already passes it.
   */
  on<Value>(key: string, occasion: Occasion, look: (occasion: Occasion) => Value, value = look(occasion)): Value {
    if (!this.checks.has(key)) this.checks.set(key, (later) => look(later) === value);
    return value;
  }

  /** Whether something was looked at that changes while the wiki stays the same, such as the time. */
  isFleeting = false;

  has(key: string): boolean {
    return this.checks.has(key);
  }

  get size(): number {
    return this.checks.size;
  }

  holdOn(occasion: Occasion): boolean {
    for (const check of this.checks.values()) if (!check(occasion)) return false;
    return true;
  }
}
