/** Calls and tags are read first. Seals stand in for them while the text around them is read, each on one line. */

export const PLACEHOLDER_DELIMITER = '\x7f';
export const PLACEHOLDER = /\x7f(?:(block|inline)(\d+))?\x7f/;

/** Shows nothing, but parts the signs on either side, and keeps what follows from starting a line. */
export const EMPTY_PLACEHOLDER = PLACEHOLDER_DELIMITER.repeat(2);

export const formatPlaceholder = (index: number, isBlock: boolean): string =>
  `${PLACEHOLDER_DELIMITER}${isBlock ? 'block' : 'inline'}${index}${PLACEHOLDER_DELIMITER}`;

export const stripPlaceholders = (text: string): string => text.replace(new RegExp(PLACEHOLDER, 'g'), '');

/** Text in a form that no rule takes for markup. Its entities still count. */
export const escapeMarkup = (text: string): string =>
  EMPTY_PLACEHOLDER +
  text.replace(/&#?\w+;|[\n!-/:-@[-`{-~]/g, (found) => (found.length > 1 ? found : `&#${found.charCodeAt(0)};`)) +
  EMPTY_PLACEHOLDER;
