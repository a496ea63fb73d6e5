/** Converts an unsupported markup using a file of rules. docs/dictionaries.md describes the file. */
export { applyDictionary, type RuleUse } from './apply.js';
export { type Dictionary, parseDictionary } from './parse.js';
