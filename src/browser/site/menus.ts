const findOpenMenus = (): NodeListOf<HTMLDetailsElement> => document.querySelectorAll('details.menu[open]');

/** Closes an open menu on Escape, or when a click or the focus lands outside it. */
export function enableMenuDismissal(): void {
  for (const type of ['click', 'focusin']) {
    document.addEventListener(type, ({ target }) => {
      for (const menu of findOpenMenus()) menu.open = menu.contains(target as Node);
    });
  }
  document.addEventListener('keydown', ({ key }) => {
    for (const menu of key === 'Escape' ? findOpenMenus() : []) {
      menu.open = false;
      menu.querySelector('summary')?.focus();
    }
  });
}
