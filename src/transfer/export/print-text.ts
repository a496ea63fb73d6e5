/** Adapts text and URLs to the printed page, for XSL-FO and LaTeX. */

/** Makes a protocol-relative URL absolute, as a PDF has no base URL to take the scheme from. */
export const withScheme = (url: string): string => url.replace(/^\/\//, 'https://');

/** Inserts zero-width spaces into words that might not fit a line or a cell: after punctuation, or else anywhere. */
export const addBreakPoints = (text: string): string =>
  text.replace(/[!-~]{16,}/g, (word) => word.replace(/[^/._,=&-]{0,23}[/._,=&-]+|.{24}/g, '$&\u200b'));

/** Replaces tabs with spaces, with a tab stop every four columns. */
export const expandTabs = (code: string): string =>
  code.replace(/[^\t\n]*\t|[^\t\n]+/g, (run) =>
    run.endsWith('\t') ? run.slice(0, -1).padEnd(Math.ceil(run.length / 4) * 4) : run,
  );
