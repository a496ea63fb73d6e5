/** Lets the branches of the page tree open and close in place. Without it, following a link opens its branch. */

const encodeName = (name: string): string => name.split('/').map(encodeURIComponent).join('/');

async function toggle(item: HTMLElement, button: HTMLElement, label: string): Promise<void> {
  const opens = button.ariaExpanded !== 'true';
  button.ariaExpanded = String(opens);
  const level = item.querySelector<HTMLElement>(':scope > ul');
  if (level) level.hidden = !opens;
  if (level || !opens) return;
  const address = `${document.body.dataset.prefix}/tree/${encodeName(item.dataset.name ?? '')}`;
  const response = await fetch(`${address}?action=items`).catch(() => undefined);
  if (!response?.ok) return location.assign(address);
  const html = await response.text();
  if (item.querySelector(':scope > ul')) return;
  item.insertAdjacentHTML('beforeend', html);
  item.querySelector('ul')?.toggleAttribute('hidden', button.ariaExpanded !== 'true');
  addToggles(item, label);
}

function addToggles(container: HTMLElement, label: string): void {
  for (const item of container.querySelectorAll<HTMLElement>('.branch')) {
    const button = Object.assign(document.createElement('button'), {
      type: 'button',
      ariaLabel: `${label}: ${item.firstElementChild?.textContent}`,
      ariaExpanded: String(item.querySelector('ul') !== null),
    });
    button.addEventListener('click', () => void toggle(item, button, label));
    item.firstElementChild?.after(button);
  }
}

export function enableTree(): void {
  const tree = document.querySelector<HTMLElement>('.tree');
  if (!tree) return;
  addToggles(tree, tree.dataset.toggleLabel ?? '');
  const current = tree.querySelector<HTMLElement>('[aria-current]');
  if (current && current.offsetTop > tree.clientHeight - 80) tree.scrollTop = current.offsetTop - tree.clientHeight / 2;
}
