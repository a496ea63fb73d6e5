/** Calls and tags are parsed first. One-line placeholders replace them while the text around them is parsed. */

export const PLACEHOLDER_DELIMITER = '\x7f';
export const PLACEHOLDER = /\x7f(?:(block|inline)(\d+))?\x7f/;

/** Produces no output, but separates the characters on either side, and keeps what follows from starting a line. */
export const EMPTY_PLACEHOLDER = PLACEHOLDER_DELIMITER.repeat(2);

export const formatPlaceholder = (index: number, isBlock: boolean): string =>
  `${PLACEHOLDER_DELIMITER}${isBlock ? 'block' : 'inline'}${index}${PLACEHOLDER_DELIMITER}`;

export const stripPlaceholders = (text: string): string => text.replace(new RegExp(PLACEHOLDER, 'g'), '');

/** Escapes text so that no rule parses it as markup. Entities already in it are still decoded. */
export const escapeMarkup = (text: string): string =>
  EMPTY_PLACEHOLDER +
  text.replace(/&#?\w+;|[\n!-/:-@[-`{-~]/g, (found) => (found.length > 1 ? found : `&#${found.charCodeAt(0)};`)) +
  EMPTY_PLACEHOLDER;
