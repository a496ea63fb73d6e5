/** Calls and tags are read first. Seals stand in for them while the text around them is read, each on one line. */

export const SEAL_SIGN = '\x7f';
export const SEAL = /\x7f(?:(block|inline)(\d+))?\x7f/;

/** Shows nothing, but parts the signs on either side, and keeps what follows from starting a line. */
export const EMPTY_SEAL = SEAL_SIGN.repeat(2);

export const sealFor = (number: number, isBlock: boolean): string =>
  `${SEAL_SIGN}${isBlock ? 'block' : 'inline'}${number}${SEAL_SIGN}`;

export const withoutSeals = (text: string): string => text.replace(new RegExp(SEAL, 'g'), '');

/** Text in a form that no rule takes for markup. Its entities still count. */
export const inert = (text: string): string =>
  EMPTY_SEAL +
  text.replace(/&#?\w+;|[\n!-/:-@[-`{-~]/g, (sign) => (sign.length > 1 ? sign : `&#${sign.charCodeAt(0)};`)) +
  EMPTY_SEAL;
