import type { Refusal } from '../../pages/refusal.js';
import type { Visit } from './request-context.js';

export type Handler = (visit: Visit) => Promise<void> | void;

export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** In path-to-regexp's syntax: `:one` is a segment and `*name` all that follows. */
  path: string;
  /** The value of `?action=` that the route answers. Without one, it answers any that no other route has. */
  action?: string;
  /** How errors are written. Only a `page` route has its form read for it. */
  speaks?: 'page' | 'json' | 'git' | 'lfs';
  /** Set on a route that reads an upload. Its token comes in the query, so that it is checked before the files arrive. */
  upload?: boolean;
  /** Set on a route that changes nothing in the repository, and so works on a mirror. */
  local?: boolean;
  /** Set on a POST that changes nothing in the wiki or its accounts, and so is open to a read-only token. */
  readOnly?: boolean;
  handle: Handler;
  /** Shows the form again with the reason, in place of an error page, so that nothing typed is lost. */
  retry?(visit: Visit, refusal: Refusal): Promise<void>;
}
