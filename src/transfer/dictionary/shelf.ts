import { Refusal } from '../../pages/refusal.js';

const FIRST = 0xf0000;
const LAST = 0x10ffff;
const STAND_IN = /[\u{f0000}-\u{10ffff}]/gu;

/**
 * Holds finished blocks while text rules run. One character of Unicode's private planes stands in for each,
 * so a pattern can match across a block, and can neither see into it nor cut it in two.
 */
export class Shelf {
  private readonly blocks = new Map<string, string>();
  private readonly taken: Set<string>;
  private next = FIRST;

  /** `inUse` is all text whose characters must not be mistaken for a block. */
  constructor(inUse: string) {
    this.taken = new Set(inUse.match(STAND_IN));
  }

  /** Gives the character that stands in for the block. */
  put(block: string, rule: string): string {
    while (this.next <= LAST) {
      const standIn = String.fromCodePoint(this.next++);
      if (this.taken.has(standIn)) continue;
      this.blocks.set(standIn, block);
      return standIn;
    }
    throw new Refusal('too_large', 'Rule {rule} finds more than {limit} blocks. Convert the text in parts.', {
      rule,
      limit: this.blocks.size,
    });
  }

  /** How long the text will be with its blocks. */
  lengthOf(text: string): number {
    let length = text.length;
    if (this.blocks.size === 0) return length;
    for (const [standIn] of text.matchAll(STAND_IN))
      length += (this.blocks.get(standIn) ?? standIn).length - standIn.length;
    return length;
  }

  restore(text: string): string {
    return text.replace(STAND_IN, (standIn) => this.blocks.get(standIn) ?? standIn);
  }
}
