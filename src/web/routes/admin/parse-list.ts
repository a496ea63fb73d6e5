/** Splits a form field into its trimmed, unique, non-empty items, by default at commas and line breaks. */
export const parseList = (text: string, separator: RegExp = /[,\n]/): string[] => [
  ...new Set(
    text
      .split(separator)
      .map((item) => item.trim())
      .filter(Boolean),
  ),
];
