import { hasPlayerTag, replacePlayers } from '../../../raw-html/players.js';
import type { SyntaxExtension } from '../extension.js';

/** `<iframe>`, `<video>` and `<audio>`. */
export const videos: SyntaxExtension = {
  transform(root, source) {
    if (hasPlayerTag(source)) replacePlayers(root);
  },
};
