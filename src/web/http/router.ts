import { type MatchFunction, match } from 'path-to-regexp';
import { percentDecode } from '../../markup/urls.js';
import type { Route } from './route.js';

type Params = Partial<Record<string, string>>;

export interface RouteMatch {
  route: Route;
  params: Params;
}

export class Router {
  private readonly paths = new Map<string, { matches: MatchFunction<Params>; routes: Route[] }>();

  constructor(routes: Route[]) {
    for (const route of routes) {
      const entry = this.paths.get(route.path) ?? {
        matches: match<Params>(route.path, { decode: false, sensitive: true }),
        routes: [],
      };
      entry.routes.push(route);
      this.paths.set(route.path, entry);
    }
  }

  /** Returns the methods that a path supports, or `[]` if no route has the path. */
  allowedMethods(path: string): string[] {
    const routes = [...this.paths.values()].flatMap(({ matches, routes }) => (matches(path) ? routes : []));
    return [...new Set(routes.flatMap(({ method }) => (method === 'GET' ? ['GET', 'HEAD'] : method)))];
  }

  find(method: string, path: string, action: string | null): RouteMatch | undefined {
    for (const { matches, routes } of this.paths.values()) {
      const found = matches(path);
      if (!found) continue;
      const candidates = routes.filter((route) => route.method === (method === 'HEAD' ? 'GET' : method));
      const route = candidates.find((one) => one.action === action) ?? candidates.find((one) => !one.action);
      const params = Object.entries(found.params).map(([key, value]) => [key, percentDecode(value ?? '')]);
      if (route) return { route, params: Object.fromEntries(params) };
    }
    return undefined;
  }
}
