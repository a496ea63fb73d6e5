export interface ImportReport {
  pages: number;
  files: number;
  /** Of pages and files alike. Each is a commit. */
  revisions: number;
  /** Revisions that an earlier import has brought in. */
  known: number;
  home?: string;
  /** What the source did not let everyone read. */
  restricted: string[];
  /** Names that the wiki has for other pages, which were left as they are. */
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
