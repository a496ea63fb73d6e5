/** Keeps the relative `import` statements of an MDX page working when the page moves to another folder. */
import type { WikiFile } from '../../indexes/index.js';
import { joinRelative, parentOf, relativePath } from '../../pages/names.js';
import type { View } from '../read/view.js';

const RELATIVE_IMPORT = /^((?:import\b[^'"\n]*|\} from )(['"]))(\.\.?\/[^'"\n]+)(?=\2)/gm;
const MODULE_ENDINGS = ['', '.js', '.jsx', '.ts', '.tsx', '.mjs', '/index.js', '/index.jsx', '/index.ts', '/index.tsx'];

export const hasImports = ({ sites }: View, { format }: WikiFile): boolean =>
  format === 'mdx' || (sites.flavour?.hasImports ?? false);

/** Rewrites the imports that lead to a file only from the page's old place. Those in examples lead to none. */
export function rebaseImports(view: View, text: string, from: string, to: string): string {
  const exists = (path: string | undefined): path is string =>
    path !== undefined && MODULE_ENDINGS.some((ending) => view.file(path + ending));
  return text.replace(RELATIVE_IMPORT, (statement, start: string, _quote, specifier: string) => {
    const path = joinRelative(parentOf(from), specifier);
    // Pages and pictures are references, which have been rewritten already.
    const isModule = /(?:^|\/)[^./]+(?:\.(?:[mc]?[jt]sx?|json|css))?$|\.module\.css$/.test(specifier);
    if (!isModule || !exists(path)) return statement;
    return start + relativePath(parentOf(to), path).replace(/^(?!\.\.\/)/, './');
  });
}
