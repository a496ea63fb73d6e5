import { addDoubledDelimiter } from '../../rules/inline-rule.js';
import type { SyntaxExtension } from '../extension.js';

/** `==marked text==`. */
export const highlight: SyntaxExtension = { addRules: (parser) => addDoubledDelimiter(parser, '=', 'mark') };
