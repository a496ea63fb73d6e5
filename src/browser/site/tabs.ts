/** Turns the titled sections of a tab group into tabs. Choosing one chooses those of the same title in other groups. */

const STEPS: Record<string, number> = { ArrowRight: 1, ArrowLeft: -1 };
const panelsByTab = new WeakMap<Element, HTMLElement>();
let tabCount = 0;

function select(chosen: HTMLElement): void {
  for (const tab of chosen.parentElement?.children ?? []) {
    const isChosen = tab === chosen;
    Object.assign(tab, { ariaSelected: String(isChosen), tabIndex: isChosen ? 0 : -1 });
    panelsByTab.get(tab)?.classList.toggle('closed', !isChosen);
  }
}

function selectEverywhere(chosen: HTMLElement): void {
  const { top } = chosen.getBoundingClientRect();
  for (const tab of document.querySelectorAll<HTMLElement>('.tab-list > button'))
    if (tab.textContent === chosen.textContent) select(tab);
  select(chosen);
  // Groups above this one may have changed their height.
  scrollBy(0, chosen.getBoundingClientRect().top - top);
}

function moveFocus(event: KeyboardEvent, tabs: HTMLElement[]): void {
  const direction = getComputedStyle(event.target as Element).direction === 'rtl' ? -1 : 1;
  const at = tabs.indexOf(event.target as HTMLElement) + direction * (STEPS[event.key] ?? Number.NaN);
  const tab =
    event.key === 'Home' ? tabs[0] : event.key === 'End' ? tabs.at(-1) : tabs[(at + tabs.length) % tabs.length];
  if (!tab) return;
  event.preventDefault();
  selectEverywhere(tab);
  tab.focus();
}

function createTab(panel: HTMLElement): HTMLElement {
  const id = `ui:tab-${++tabCount}`;
  const tab = Object.assign(document.createElement('button'), { type: 'button', role: 'tab', id });
  tab.textContent = panel.querySelector(':scope > .tab-title')?.textContent || String(tabCount);
  tab.setAttribute('aria-controls', `${id}-panel`);
  tab.addEventListener('click', () => selectEverywhere(tab));
  Object.assign(panel, { role: 'tabpanel', id: `${id}-panel` }).setAttribute('aria-labelledby', id);
  panelsByTab.set(tab, panel);
  return tab;
}

/** Opens the tabs around the element that the address names. */
function revealTarget(): void {
  const target = document.getElementById(location.hash.slice(1)) ?? document.querySelector(':target');
  for (let panel = target?.closest('[role=tabpanel]'); panel; panel = panel.parentElement?.closest('[role=tabpanel]'))
    select(document.getElementById(panel.getAttribute('aria-labelledby') ?? '') as HTMLElement);
  if (target?.closest('[role=tabpanel]')) target.scrollIntoView();
}

export function enableTabs(container: ParentNode = document): void {
  for (const group of container.querySelectorAll('.tab-group:not(:has(> .tab-list))')) {
    const tabs = [...group.querySelectorAll<HTMLElement>(':scope > .tab-panel')].map(createTab);
    const list = Object.assign(document.createElement('div'), { className: 'tab-list', role: 'tablist' });
    list.append(...tabs);
    list.addEventListener('keydown', (event) => moveFocus(event, tabs));
    group.prepend(list);
    if (tabs[0]) select(tabs[0]);
  }
  if (container !== document) return;
  revealTarget();
  addEventListener('hashchange', revealTarget);
}
