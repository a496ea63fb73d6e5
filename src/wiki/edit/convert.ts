import { admitsMore } from '../../access/grants.js';
import type { WikiFile } from '../../indexes/index.js';
import { type Converted, requireFormat, writablePageFormats } from '../../pages/conversion.js';
import { parsingCost, readSettingsOf } from '../../pages/document.js';
import { withoutExtension } from '../../pages/paths.js';
import { Refusal } from '../../pages/refusal.js';
import { pageLocation, type View } from '../read/view.js';
import { commitChange } from './write.js';

/** Returns a page converted to another markup, with its new path. Throws a `Refusal` if `to` is not a valid target. */
export async function previewConversion(view: View, page: WikiFile, to: string): Promise<Converted & { path: string }> {
  const { name, extensions } = requireFormat(to, 'write');
  if (!writablePageFormats().includes(name) || name === page.format) {
    throw new Refusal('invalid', '“{name}” must be one of: {choices}.', {
      name: 'to',
      choices: writablePageFormats()
        .filter((one) => one !== page.format)
        .join(', '),
    });
  }
  const converted = await view.wiki.workers.run('convert', parsingCost(page.size, page.format), await view.text(page), {
    from: page.format,
    to: name,
    keepHeader: true,
    ...readSettingsOf(view.wiki.settings),
    // Such links are kept as they are written, since the wiki goes on expanding them.
    interwiki: undefined,
  });
  return { ...converted, path: `${withoutExtension(page.path)}.${extensions[0]}` };
}

/** Rules that cover a page only as an attachment would stop covering it. Throws a `Refusal` if that would publish it. */
function assertStaysPrivate({ wiki }: View, page: WikiFile): void {
  const hasPage = (name: string): boolean => name === page.name || wiki.fullIndex.catalog.hasOwnerPage(name);
  const after = wiki.rules.grants('read', pageLocation(page.name), hasPage);
  if (admitsMore(after, wiki.access.readAccess.grantsForFile(page))) {
    throw new Refusal('conflict', 'More people could then read “{name}”. Ask an admin for a rule that names it.', {
      name: page.name,
    });
  }
}

/**
 * Converts a page in one commit. `oid` is the blob that the person previewed: throws a `Refusal` if the page has
 * changed since.
 */
export async function convertPage(view: View, page: WikiFile, to: string, oid: string): Promise<void> {
  await commitChange(view.wiki, view.person, async () => {
    if (view.file(page.path)?.oid !== oid)
      throw new Refusal('conflict', 'The page has changed meanwhile. Look at it again.');
    const { text, path } = await previewConversion(view, page, to);
    if (view.wiki.fullIndex.catalog.file(path)) throw new Refusal('exists', '“{name}” already exists.', { name: path });
    if (page.attachmentName) assertStaysPrivate(view, page);
    // A guessed encoding is kept, so that a wrong guess does not corrupt the bytes.
    const content = (await view.guessedEncoding(page)) ? (await view.encode(page, text)).content : Buffer.from(text);
    return {
      edits: [
        { path: page.path, content: undefined },
        { path, content, storedAt: page.path },
      ],
      message: { summary: `Convert ${page.name} to ${to}`, renames: [[page.path, path]] },
    };
  });
}
