import type { Refusal } from '../../pages/refusal.js';
import type { RequestContext } from './request-context.js';

export type Handler = (request: RequestContext) => Promise<void> | void;

export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** In path-to-regexp's syntax: `:one` is a segment and `*name` all that follows. */
  path: string;
  /** The value of `?action=` to match. A route without one is the fallback for all other values. */
  action?: string;
  /** The format of error responses, by default `page`. Only for `page` is the form parsed before the handler runs. */
  responseFormat?: 'page' | 'json' | 'git' | 'lfs';
  /**
   * Set on a route that reads a multipart upload. Its CSRF token is in the query, so that it can be checked before the
   * files are read.
   */
  upload?: boolean;
  /** Set on a route that does not write to the repository, and so works where that is read-only, as on a mirror. */
  allowedOnMirror?: boolean;
  /** Set on a POST that changes neither the wiki nor its accounts, and so accepts a read-only token. */
  readOnly?: boolean;
  handle: Handler;
  /** Called instead of the error page when a posted form is refused, so that the user's input is not lost. */
  redisplayForm?(request: RequestContext, refusal: Refusal): Promise<void>;
}
