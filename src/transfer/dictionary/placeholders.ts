import { Refusal } from '../../pages/refusal.js';

const FIRST_CODE_POINT = 0xf0000;
const LAST_CODE_POINT = 0x10ffff;
const PLACEHOLDER = /[\u{f0000}-\u{10ffff}]/gu;

/**
 * Holds finished blocks while text rules run. One character of Unicode's private planes stands in for each,
 * so a pattern can match across a block, and can neither see into it nor cut it in two.
 */
export class Placeholders {
  private readonly blocks = new Map<string, string>();
  private readonly reserved: Set<string>;
  private nextCodePoint = FIRST_CODE_POINT;

  /** `inUse` is all text whose characters must not be mistaken for a block. */
  constructor(reservedText: string) {
    this.reserved = new Set(reservedText.match(PLACEHOLDER));
  }

  /** Gives the character that stands in for the block. */
  add(block: string, ruleLabel: string): string {
    while (this.nextCodePoint <= LAST_CODE_POINT) {
      const placeholder = String.fromCodePoint(this.nextCodePoint++);
      if (this.reserved.has(placeholder)) continue;
      this.blocks.set(placeholder, block);
      return placeholder;
    }
    throw new Refusal('too_large', 'Rule {rule} finds more than {limit} blocks. Convert the text in parts.', {
      rule: ruleLabel,
      limit: this.blocks.size,
    });
  }

  /** How long the text will be with its blocks. */
  restoredLength(text: string): number {
    let length = text.length;
    if (this.blocks.size === 0) return length;
    for (const [placeholder] of text.matchAll(PLACEHOLDER))
      length += (this.blocks.get(placeholder) ?? placeholder).length - placeholder.length;
    return length;
  }

  restore(text: string): string {
    return text.replace(PLACEHOLDER, (placeholder) => this.blocks.get(placeholder) ?? placeholder);
  }
}
