/** Writes a string in double quotes that JSON, JavaScript and YAML 1.1 all read alike. */
export const quoteJson = (value: string): string =>
  JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** Writes a JavaScript string in single quotes. */
export const quoteSingle = (value: string): string =>
  `'${quoteJson(value)
    .slice(1, -1)
    .replace(/\\.|'/g, (written) => ({ '\\"': '"', "'": "\\'" })[written] ?? written)}'`;
