const openMenus = (): NodeListOf<HTMLDetailsElement> => document.querySelectorAll('details.menu[open]');

export function closeMenusWhenLeft(): void {
  for (const type of ['click', 'focusin']) {
    document.addEventListener(type, ({ target }) => {
      for (const menu of openMenus()) menu.open = menu.contains(target as Node);
    });
  }
  document.addEventListener('keydown', ({ key }) => {
    for (const menu of key === 'Escape' ? openMenus() : []) {
      menu.open = false;
      menu.querySelector('summary')?.focus();
    }
  });
}
