/** Progressive enhancements for every view. The site works without them. */

import { markCurrentSection } from './site/contents.js';
import { showLocalTimes } from './site/local-time.js';
import { enableMenuDismissal } from './site/menus.js';
import { linkPicturesToOriginals } from './site/pictures.js';
import { enableQuickOpen } from './site/quick-open.js';
import { enableTabs } from './site/tabs.js';
import { enableTree } from './site/tree.js';
import { enableTreeMoves } from './site/tree-moves.js';
import { clearBackupIfSaved } from './unsaved-text.js';

showLocalTimes();
enableMenuDismissal();
enableQuickOpen();
markCurrentSection();
linkPicturesToOriginals();
enableTabs();
enableTree();
enableTreeMoves();
clearBackupIfSaved();

for (const link of document.querySelectorAll<HTMLAnchorElement>('.sidebar.prose a')) {
  if (link.href === location.origin + location.pathname) link.ariaCurrent = 'page';
}
