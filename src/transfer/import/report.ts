export interface ImportReport {
  pages: number;
  files: number;
  /** Revisions of both pages and files. Each becomes a commit. */
  revisions: number;
  /** Revisions that an earlier import already added. */
  known: number;
  home?: string;
  /** The source's restrictions on reading. */
  restricted: string[];
  /** Names that were skipped because the wiki already has a different page there. */
  kept: string[];
  renamed: string[];
  losses: string[];
  unresolved: string[];
}

export const emptyReport = (): ImportReport => ({
  pages: 0,
  files: 0,
  revisions: 0,
  known: 0,
  restricted: [],
  kept: [],
  renamed: [],
  losses: [],
  unresolved: [],
});
