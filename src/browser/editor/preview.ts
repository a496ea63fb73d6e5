import type { drawDiagrams } from '../diagrams.js';
import { enableTabs } from '../site/tabs.js';
import type { EditorForm } from './form.js';

const DEBOUNCE_MS = 250;

interface PreviewResult {
  html: string;
  features: string[];
  note?: string;
}

export interface Preview {
  scheduleRefresh(): void;
  /** Keeps the preview's scroll position proportional to that of `scroller`. */
  syncScroll(scroller: HTMLElement): void;
}

/** Shows the text as the server renders it, beside the editor or, on a small screen, instead of it. */
export function createPreview(form: EditorForm): Preview {
  const { math = '', diagrams = '' } = form.element.dataset;
  const [pane, article, toggle] = [
    form.find('.editor-preview'),
    form.find('.editor-preview article'),
    form.find('[data-toggle-preview]'),
  ];
  let timer: number | undefined;
  let latestRequestId = 0;

  async function refresh(): Promise<void> {
    if (toggle.ariaPressed !== 'true') return;
    const requestId = ++latestRequestId;
    const result = await form.post<PreviewResult>(
      'preview',
      new URLSearchParams(
        ['name', 'text', 'syntax', 'original', 'uploads', 'proposal'].map((name) => [name, form.value(name)]),
      ),
    );
    if (!result || requestId !== latestRequestId) return;
    article.innerHTML = result.html;
    enableTabs(article);
    if (result.note)
      article.prepend(
        Object.assign(document.createElement('p'), { className: 'notice warning', textContent: result.note }),
      );
    if (result.features.includes('math') && !document.querySelector(`link[href="${math}"]`)) {
      document.head.append(Object.assign(document.createElement('link'), { rel: 'stylesheet', href: math }));
    }
    if (result.features.includes('diagram'))
      await ((await import(diagrams)) as { drawDiagrams: typeof drawDiagrams }).drawDiagrams(article);
  }

  function setShown(shown: boolean): void {
    toggle.ariaPressed = String(shown);
    form.find('.editor-panes').classList.toggle('with-preview', shown);
    void refresh();
  }

  toggle.addEventListener('click', () => setShown(toggle.ariaPressed !== 'true'));
  // Links in the preview open in a new tab, so that the editor stays open.
  article.addEventListener('click', ({ target }) => {
    const link = (target as Element).closest('a');
    if (link && !link.getAttribute('href')?.startsWith('#')) link.target = '_blank';
  });
  setShown(matchMedia('(width >= 58rem)').matches);

  return {
    scheduleRefresh(): void {
      clearTimeout(timer);
      timer = setTimeout(refresh, DEBOUNCE_MS + form.textarea.value.length / 1000);
    },
    syncScroll(scroller): void {
      scroller.addEventListener('scroll', () => {
        const fraction = scroller.scrollTop / (scroller.scrollHeight - scroller.clientHeight || 1);
        pane.scrollTop = fraction * (pane.scrollHeight - pane.clientHeight);
      });
    },
  };
}
