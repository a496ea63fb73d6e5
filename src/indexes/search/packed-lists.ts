/** Growing lists of numbers that share a few large arrays. An array of its own would cost most lists more than they hold. */

/** Some numbers in a row, within a larger array. */
export interface Run {
  block: Uint32Array;
  start: number;
  size: number;
}

export interface List extends Run {
  capacity: number;
}

const BLOCK_LENGTH = 2 ** 18;
const LONGEST_PACKED = 512;

export const NO_NUMBERS = new Uint32Array();

export const numbersIn = ({ block, start, size }: Run): Uint32Array => block.subarray(start, start + size);

/** A short list has room for a power of two, so that the room which it outgrows fits another. */
export class PackedLists {
  private readonly blocks: Uint32Array[] = [];
  private used = BLOCK_LENGTH;
  /** By capacity, the places that no list has, counted through all blocks. */
  private readonly vacant = new Map<number, number[]>();

  push(list: List, number: number): void {
    if (list.size === list.capacity) this.grow(list);
    list.block[list.start + list.size++] = number;
  }

  /** Takes out a number that the list has. The last takes its place. */
  remove(list: List, number: number): void {
    const { block, start } = list;
    block[block.indexOf(number, start)] = block[start + --list.size] as number;
  }

  /** Frees a list's room, if that came from here. */
  release({ block, start, capacity }: List): void {
    const at = this.blocks.lastIndexOf(block);
    if (at >= 0) this.vacanciesOf(capacity).push(at * BLOCK_LENGTH + start);
  }

  private grow(list: List): void {
    const { block, start, size } = list;
    this.release(list);
    if (size >= LONGEST_PACKED) {
      list.capacity = size + (size >> 1);
      list.block = new Uint32Array(list.capacity);
      list.start = 0;
      list.block.set(block.subarray(start, start + size));
      return;
    }
    list.capacity = 1 << (32 - Math.clz32(size));
    const place = this.vacanciesOf(list.capacity).pop() ?? this.fresh(list.capacity);
    list.block = this.blocks[Math.floor(place / BLOCK_LENGTH)] as Uint32Array;
    list.start = place % BLOCK_LENGTH;
    for (let at = 0; at < size; at++) list.block[list.start + at] = block[start + at] as number;
  }

  private vacanciesOf(capacity: number): number[] {
    return this.vacant.get(capacity) ?? (this.vacant.set(capacity, []).get(capacity) as number[]);
  }

  private fresh(capacity: number): number {
    if (this.used + capacity > BLOCK_LENGTH) {
      this.blocks.push(new Uint32Array(BLOCK_LENGTH));
      this.used = 0;
    }
    this.used += capacity;
    return (this.blocks.length - 1) * BLOCK_LENGTH + this.used - capacity;
  }
}
