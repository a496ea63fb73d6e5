import type { Dialect } from '../dialect.js';
import { KWIKI } from './kwiki.js';
import { MOINMOIN } from './moinmoin.js';
import { ODDMUSE } from './oddmuse.js';
import { PBWIKI } from './pbwiki.js';
import { PMWIKI } from './pmwiki.js';
import { SNIPSNAP } from './snipsnap.js';
import { TIKIWIKI } from './tikiwiki.js';
import { USEMOD } from './usemod.js';
import { WAKKAWIKI } from './wakkawiki.js';
import { WIKKAWIKI } from './wikkawiki.js';

/** The markups that Sheaf writes but does not read, by their format names. */
export const WRITE_ONLY_DIALECTS: Record<string, Dialect> = {
  kwiki: KWIKI,
  moinmoin: MOINMOIN,
  oddmuse: ODDMUSE,
  pbwiki: PBWIKI,
  pmwiki: PMWIKI,
  snipsnap: SNIPSNAP,
  slipslap: SNIPSNAP,
  tikiwiki: TIKIWIKI,
  usemod: USEMOD,
  wakkawiki: WAKKAWIKI,
  wikkawiki: WIKKAWIKI,
};
