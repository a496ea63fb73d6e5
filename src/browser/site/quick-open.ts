/** Turns the search box into a combobox that suggests pages, and opens it on `/` or Ctrl+K. */
import { fetchTitles, type Title } from '../titles.js';

function createOption({ name, title, url }: Title, index: number): HTMLLIElement {
  const option = Object.assign(document.createElement('li'), {
    id: `ui:option-${index}`,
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
  let selectedIndex = -1;

  const select = (index: number): void => {
    selectedIndex = index;
    for (const option of options) option.ariaSelected = String(option === options[index]);
    input.setAttribute('aria-activedescendant', options[index]?.id ?? '');
  };
  const showOptions = (titles: Title[]): void => {
    options = titles.map(createOption);
    list.replaceChildren(...options);
    list.hidden = options.length === 0;
    input.ariaExpanded = String(!list.hidden);
    select(-1);
  };

  input.addEventListener('input', async () => {
    const query = input.value;
    select(-1);
    const titles = query.trim() ? await fetchTitles(query, 8) : undefined;
    if (query !== input.value || document.activeElement !== input) return;
    const search = {
      name: query,
      title: form.dataset.searchLabel ?? '',
      url: `${form.action}?${new URLSearchParams({ q: query })}`,
    };
    showOptions(titles ? [...titles, search] : []);
    // Enter opens the first page if its name or title starts with the query, and searches otherwise.
    const startsWithQuery = (text = ''): boolean => text.toLowerCase().startsWith(query.toLowerCase());
    if (titles?.[0] && [titles[0].name, titles[0].title, titles[0].name.split('/').at(-1)].some(startsWithQuery))
      select(0);
  });
  input.addEventListener('keydown', (event) => {
    const url = options[selectedIndex]?.dataset.url;
    if (event.isComposing || options.length === 0) return;
    if (event.key === 'ArrowDown') select((selectedIndex + 1) % options.length);
    else if (event.key === 'ArrowUp') select((selectedIndex > 0 ? selectedIndex : options.length) - 1);
    else if (event.key === 'Escape') showOptions([]);
    else if (event.key === 'Enter' && url) location.assign(url);
    else return;
    event.preventDefault();
  });
  input.addEventListener('blur', () => showOptions([]));
  list.addEventListener('mousedown', (event) => event.preventDefault());
  list.addEventListener('click', ({ target }) => location.assign((target as Element).closest('li')?.dataset.url ?? ''));
  focusOnShortcut(input);
}
