/** Turns the search box into a combobox that suggests pages, and opens it on `/` or Ctrl+K. */
import { findTitles, type Title } from '../titles.js';

function optionFor({ name, title, url }: Title, at: number): HTMLLIElement {
  const option = Object.assign(document.createElement('li'), {
    id: `ui:option-${at}`,
    role: 'option',
    textContent: title,
    dir: 'auto',
  });
  if (name !== title) option.append(Object.assign(document.createElement('small'), { textContent: name }));
  option.dataset.url = url;
  return option;
}

function focusOnShortcut(input: HTMLInputElement): void {
  document.addEventListener('keydown', (event) => {
    const isTyping = (event.target as Element).closest('input, textarea, select, [contenteditable]');
    const isShortcut = event.ctrlKey || event.metaKey ? event.key === 'k' : event.key === '/' && !isTyping;
    if (!isShortcut || event.defaultPrevented) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
}

export function enableQuickOpen(): void {
  const form = document.querySelector<HTMLFormElement>('.quick-open');
  const input = form?.querySelector('input');
  if (!form || !input) return;
  const list = Object.assign(document.createElement('ul'), {
    id: 'ui:suggestions',
    role: 'listbox',
    ariaLabel: form.ariaLabel,
    hidden: true,
  });
  form.append(list);
  Object.assign(input, { role: 'combobox', ariaAutoComplete: 'list', ariaExpanded: 'false' }).setAttribute(
    'aria-controls',
    list.id,
  );
  let options: HTMLLIElement[] = [];
  let chosen = -1;

  const choose = (at: number): void => {
    chosen = at;
    for (const option of options) option.ariaSelected = String(option === options[at]);
    input.setAttribute('aria-activedescendant', options[at]?.id ?? '');
  };
  const offer = (titles: Title[]): void => {
    options = titles.map(optionFor);
    list.replaceChildren(...options);
    list.hidden = options.length === 0;
    input.ariaExpanded = String(!list.hidden);
    choose(-1);
  };

  input.addEventListener('input', async () => {
    const typed = input.value;
    choose(-1);
    const titles = typed.trim() ? await findTitles(typed, 8) : undefined;
    if (typed !== input.value || document.activeElement !== input) return;
    const search = {
      name: typed,
      title: form.dataset.searchLabel ?? '',
      url: `${form.action}?${new URLSearchParams({ q: typed })}`,
    };
    offer(titles ? [...titles, search] : []);
    // Enter opens a page whose name starts as typed, and searches otherwise.
    const isStart = (text = ''): boolean => text.toLowerCase().startsWith(typed.toLowerCase());
    if (titles?.[0] && [titles[0].name, titles[0].title, titles[0].name.split('/').at(-1)].some(isStart)) choose(0);
  });
  input.addEventListener('keydown', (event) => {
    const url = options[chosen]?.dataset.url;
    if (event.isComposing || options.length === 0) return;
    if (event.key === 'ArrowDown') choose((chosen + 1) % options.length);
    else if (event.key === 'ArrowUp') choose((chosen > 0 ? chosen : options.length) - 1);
    else if (event.key === 'Escape') offer([]);
    else if (event.key === 'Enter' && url) location.assign(url);
    else return;
    event.preventDefault();
  });
  input.addEventListener('blur', () => offer([]));
  list.addEventListener('mousedown', (event) => event.preventDefault());
  list.addEventListener('click', ({ target }) => location.assign((target as Element).closest('li')?.dataset.url ?? ''));
  focusOnShortcut(input);
}
