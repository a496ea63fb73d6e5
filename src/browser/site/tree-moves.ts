/** Moves pages in the tree by dragging, or by Alt+Shift and an arrow key. Each move posts the tree's plain form. */

type Place = 'before' | 'after' | 'inside';

const FOCUS_KEY = 'sheaf-moved';
const ITEM = '[data-may-move] li[data-name]';

const itemOf = (target: EventTarget | null | undefined): HTMLElement | null =>
  target instanceof Element ? target.closest(ITEM) : null;
const titleOf = (item: HTMLElement): string => item.querySelector('a')?.textContent ?? '';

function move(form: HTMLFormElement, item: HTMLElement, place: Place, target: HTMLElement): void {
  // Only a move to another level can rename files.
  const changesLevel = place === 'inside' || item.parentElement !== target.parentElement;
  if (changesLevel && !confirm(form.dataset.confirm?.replace('{title}', () => titleOf(item)))) return;
  const isInSidebar = item.closest('.tree') !== null;
  const values = { name: item.dataset.name, place, target: target.dataset.name, ...(!isInSidebar && { viewed: '' }) };
  for (const [key, value] of Object.entries(values))
    (form.elements.namedItem(key) as HTMLInputElement).value = value ?? '';
  sessionStorage.setItem(FOCUS_KEY, JSON.stringify([isInSidebar, titleOf(item)]));
  form.submit();
}

function restoreFocus(): void {
  const [isInSidebar, title] = JSON.parse(sessionStorage.getItem(FOCUS_KEY) ?? '[]') as [boolean?, string?];
  sessionStorage.removeItem(FOCUS_KEY);
  const links = document.querySelectorAll<HTMLElement>(`${isInSidebar ? '.tree' : '.level'} li > a`);
  [...links].find((link) => link.textContent === title)?.focus();
}

function onKey(form: HTMLFormElement, event: KeyboardEvent): void {
  const item = itemOf(event.target);
  if (!item || !event.altKey || !event.shiftKey) return;
  const moves: Record<string, [Place, Element | null]> = {
    ArrowUp: ['before', item.previousElementSibling],
    ArrowDown: ['after', item.nextElementSibling],
    ArrowRight: ['inside', item.previousElementSibling],
    ArrowLeft: ['after', itemOf(item.parentElement)],
  };
  const [place, target] = moves[event.key] ?? [];
  if (!place || !target?.matches(ITEM)) return;
  event.preventDefault();
  move(form, item, place, target as HTMLElement);
}

/** The top and the bottom of a row mean beside it, and its middle means under it. */
function placeAt({ clientY }: DragEvent, target: HTMLElement): Place {
  const { top, height } = (
    target.closest('.level') ? target : (target.firstElementChild as Element)
  ).getBoundingClientRect();
  const share = (clientY - top) / height;
  return share < 0.3 ? 'before' : share > 0.7 ? 'after' : 'inside';
}

function enableDragging(form: HTMLFormElement): void {
  let dragged: HTMLElement | null = null;
  let marked: HTMLElement | null = null;
  const mark = (target: HTMLElement | null, place = ''): void => {
    marked?.removeAttribute('data-drop');
    marked = target;
    marked?.setAttribute('data-drop', place);
  };
  addEventListener('dragstart', (event) => {
    dragged = itemOf(event.target);
  });
  addEventListener('dragover', (event) => {
    const target = itemOf(event.target);
    if (!dragged || !target || dragged.contains(target)) return mark(null);
    event.preventDefault();
    mark(target, placeAt(event, target));
  });
  addEventListener('drop', (event) => {
    if (!dragged || !marked) return;
    event.preventDefault();
    move(form, dragged, marked.dataset.drop as Place, marked);
  });
  addEventListener('dragend', () => {
    dragged = null;
    mark(null);
  });
}

export function enableTreeMoves(): void {
  const form = document.querySelector<HTMLFormElement>('form[data-tree-move]');
  if (!form) return;
  restoreFocus();
  enableDragging(form);
  addEventListener('keydown', (event) => onKey(form, event));
}
