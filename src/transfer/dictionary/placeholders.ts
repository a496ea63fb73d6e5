import { Refusal } from '../../pages/refusal.js';

const FIRST_CODE_POINT = 0xf0000;
const LAST_CODE_POINT = 0x10ffff;
const PLACEHOLDER = /[\u{f0000}-\u{10ffff}]/gu;

/**
 * Stores converted blocks while text rules run. Each block's placeholder is one character from Unicode's private use
 * planes, so a pattern can match across a block but can neither match inside it nor split it.
 */
export class Placeholders {
  private readonly blocks = new Map<string, string>();
  private readonly reserved: Set<string>;
  private nextCodePoint = FIRST_CODE_POINT;

  /** Characters that occur in `reservedText` are never used as placeholders. */
  constructor(reservedText: string) {
    this.reserved = new Set(reservedText.match(PLACEHOLDER));
  }

  /** Stores a block and returns its placeholder. Throws a `Refusal` if no placeholders are left. */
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

  /** Returns the length of `restore(text)`, without building it. */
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
