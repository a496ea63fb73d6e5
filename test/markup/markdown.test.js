import { readMarkdown } from '../../src/markup/readers/markdown/index.js';
import { checkReader } from '../support/dialect.js';

checkReader('markdown', (source) => readMarkdown(source));
