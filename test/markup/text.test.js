import { writeText } from '../../src/markup/writers/text.js';
import { checkWriter } from '../support/dialect.js';

checkWriter('text', writeText);
