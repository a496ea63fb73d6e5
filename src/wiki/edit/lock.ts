import type { WikiFile } from '../../indexes/index.js';
import { withMeta } from '../../pages/front-matter.js';
import type { View } from '../read/view.js';
import { commitChange } from './write.js';

/** Sets or removes `locked` in a page's front matter. The gate lets only admins do that. */
export async function setLocked(view: View, page: WikiFile, locked: boolean): Promise<void> {
  await commitChange(view.wiki, view.person, async () => {
    const { content, isChanged } = await view.encode(
      page,
      withMeta(await view.text(page), 'locked', locked || undefined),
    );
    if (!isChanged || !view.file(page.path)) return undefined;
    return {
      edits: [{ path: page.path, content }],
      message: { summary: `${locked ? 'Lock' : 'Unlock'} ${page.name}`, minor: true },
    };
  });
}
