/** Draws the Mermaid diagrams of a page. Only pages that have one load this. */
import mermaid from 'mermaid';

const SETTINGS = {
  startOnLoad: false,
  securityLevel: 'strict',
  suppressErrorRendering: true,
  fontFamily: getComputedStyle(document.body).fontFamily,
} as const;

let diagramCount = 0;
let queue: Promise<unknown> = Promise.resolve();

/** Mermaid's theme is global, so diagrams are drawn one at a time. */
function draw(source: string, theme: 'dark' | 'neutral', className: string): Promise<HTMLElement> {
  const figure = queue.then(async () => {
    mermaid.initialize({ ...SETTINGS, theme });
    const { svg } = await mermaid.render(`diagram-${++diagramCount}`, source);
    return Object.assign(document.createElement('figure'), { className, innerHTML: svg });
  });
  queue = figure.catch(() => {});
  return figure;
}

/** In dark mode, also draws a light copy for printing. */
async function drawFigures(source: string): Promise<HTMLElement[]> {
  if (!matchMedia('(prefers-color-scheme: dark)').matches) return [await draw(source, 'neutral', 'diagram')];
  return [await draw(source, 'dark', 'diagram screen-only'), await draw(source, 'neutral', 'diagram print-only')];
}

mermaid.initialize(SETTINGS);

/** Replaces each Mermaid code block with its diagram. An invalid one stays as code, with the error below it. */
export async function drawDiagrams(root: ParentNode): Promise<void> {
  for (const code of root.querySelectorAll('pre > code.language-mermaid')) {
    try {
      code.parentElement?.replaceWith(...(await drawFigures(code.textContent ?? '')));
    } catch (error) {
      const reason = Object.assign(document.createElement('p'), {
        className: 'plugin-error',
        textContent: (error as Error).message,
      });
      code.parentElement?.after(reason);
    }
  }
}

await drawDiagrams(document);
