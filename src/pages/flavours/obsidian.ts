import { joinPath, joinRelative, parentOf } from '../names.js';
import { readConfig, textAt, valueAt } from './config.js';
import { type Flavour, GITIGNORE } from './flavour.js';

/** An Obsidian vault. A note's title is its file name. */
export const OBSIDIAN: Flavour = {
  title: 'Obsidian',
  markers: /(?:^|\/)\.obsidian\/.+$/,
  configFiles: /(?:^|\/)\.obsidian\/app\.json$/,
  syntax: [
    'highlight',
    'percent-comments',
    'block-ids',
    'hashtags',
    'task-states',
    'obsidian-links',
    'lenient-math',
    'admonition-fences',
    'site-html',
    'hard-breaks',
  ],
  // A vault's settings are often kept out of git.
  isLikely: (files) => /^[*/]*\.obsidian\b/m.test(files.text(GITIGNORE) ?? ''),
  openSite(folder, files) {
    const config = readConfig(files, joinPath(folder, '.obsidian/app.json'));
    const attachments = textAt(config, 'attachmentFolderPath');
    return {
      folder,
      roots: [folder],
      omittedSyntax: valueAt(config, 'strictLineBreaks') === true ? ['hard-breaks'] : [],
      // A setting that starts with `./` is relative to the note.
      uploadFolder: (page) =>
        attachments === undefined
          ? undefined
          : joinRelative(/^\.(\/|$)/.test(attachments) ? parentOf(page) : folder, attachments),
    };
  },
  titleOf: () => undefined,
  usesWikiLinks: true,
};
