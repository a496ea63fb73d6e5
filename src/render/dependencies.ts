import type { RenderContext } from './render-context.js';

/** Reads one value that a render depends on. Results are compared with `===`, so it must return a primitive. */
export type Probe<Value> = (context: RenderContext) => Value;

const HITS_MAX_AGE_MS = 2000;

/** The probes that take no parameter. */
const NAMED_PROBES = {
  pageNames: ({ view }: RenderContext): string =>
    `${view.wiki.indexStatus.namesVersion} ${view.wiki.indexStatus.ready}`,
  wikiVersion: ({ view }: RenderContext): number => view.wiki.indexStatus.version,
  viewedPage: (context: RenderContext): string => context.viewedPage,
  reader: ({ view: { person } }: RenderContext): string | undefined => (person.signedIn ? person.name : undefined),
  origin: ({ urls }: RenderContext): string => urls.origin,
  query: ({ query }: RenderContext): string => query.toString(),
  hits: (): number => Math.floor(Date.now() / HITS_MAX_AGE_MS),
  minute: (): number => Math.floor(Date.now() / 60_000),
  random: (): number => Math.random(),
};

export type ProbeName = keyof typeof NAMED_PROBES;
export type ProbeValue<Name extends ProbeName> = ReturnType<(typeof NAMED_PROBES)[Name]>;

/** Records the values that a render has read, to tell whether its cached result is valid in another context. */
export class Dependencies {
  /** Whether the render read something that changes even while the wiki does not, such as the time. */
  isVolatile = false;
  private readonly checks = new Map<string, (context: RenderContext) => boolean>();

  /** Records a probe's value under `key`, and returns it. A caller that already has the value can pass it. */
  track<Value>(key: string, context: RenderContext, probe: Probe<Value>, value = probe(context)): Value {
    if (!this.checks.has(key)) this.checks.set(key, (later) => probe(later) === value);
    return value;
  }

  /** Records the value of one of the named probes, and returns it. */
  trackNamed<Name extends ProbeName>(name: Name, context: RenderContext): ProbeValue<Name> {
    if (name === 'hits' || name === 'minute' || name === 'random') this.isVolatile = true;
    return this.track(name, context, NAMED_PROBES[name] as Probe<ProbeValue<Name>>);
  }

  has(key: string): boolean {
    return this.checks.has(key);
  }

  get size(): number {
    return this.checks.size;
  }

  /** Returns whether every probe still returns its recorded value in this context. */
  areUnchanged(context: RenderContext): boolean {
    for (const check of this.checks.values()) if (!check(context)) return false;
    return true;
  }
}
