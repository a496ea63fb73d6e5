import type { SyntaxExtension } from './extension.js';
import { addDoubledDelimiter } from './inline-rule.js';

/** `==marked text==`. */
export const highlight: SyntaxExtension = { addRules: (parser) => addDoubledDelimiter(parser, '=', 'mark') };
