import { replacePlayers } from '../../../raw-html/players.js';
import type { SyntaxExtension } from '../extension.js';

/** `<iframe>`, `<video>` and `<audio>`. */
export const videos: SyntaxExtension = {
  transform(root, source) {
    if (/<(?:iframe|video|audio)\b/i.test(source)) replacePlayers(root);
  },
};
