/** Draws the Mermaid diagrams of a page. Only pages that have one load this. */
import mermaid from 'mermaid';

mermaid.initialize({
  startOnLoad: false,
  securityLevel: 'strict',
  suppressErrorRendering: true,
  theme: matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'neutral',
  fontFamily: getComputedStyle(document.body).fontFamily,
});

let drawn = 0;

/** A diagram with a mistake stays as code, with the reason under it. */
export async function drawDiagrams(within: ParentNode): Promise<void> {
  for (const code of within.querySelectorAll('pre > code.language-mermaid')) {
    try {
      const { svg } = await mermaid.render(`diagram-${++drawn}`, code.textContent ?? '');
      code.parentElement?.replaceWith(
        Object.assign(document.createElement('figure'), { className: 'diagram', innerHTML: svg }),
      );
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
