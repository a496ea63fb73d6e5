/**
 * Growable lists of numbers that share a few large arrays. For most lists, the overhead of a separate array would
 * exceed their data.
 */

/** A contiguous range of a larger array. */
export interface Slice {
  block: Uint32Array;
  start: number;
  size: number;
}

export interface PackedList extends Slice {
  capacity: number;
}

const BLOCK_LENGTH = 2 ** 18;
const MAX_PACKED_LENGTH = 512;

export const NO_NUMBERS = new Uint32Array();

export const numbersIn = ({ block, start, size }: Slice): Uint32Array => block.subarray(start, start + size);

/** A short list's capacity is a power of two, so that another list can reuse the space that it outgrows. */
export class PackedLists {
  private readonly blocks: Uint32Array[] = [];
  private used = BLOCK_LENGTH;
  /** The free lists, by capacity. Offsets count through all blocks. */
  private readonly freeOffsets = new Map<number, number[]>();

  push(list: PackedList, number: number): void {
    if (list.size === list.capacity) this.grow(list);
    list.block[list.start + list.size++] = number;
  }

  /** Removes a number, which must be in the list, by moving the last one into its position. */
  remove(list: PackedList, number: number): void {
    const { block, start } = list;
    block[block.indexOf(number, start)] = block[start + --list.size] as number;
  }

  /** Frees a list's space, if it was allocated here. */
  release({ block, start, capacity }: PackedList): void {
    const at = this.blocks.lastIndexOf(block);
    if (at >= 0) this.freeListOf(capacity).push(at * BLOCK_LENGTH + start);
  }

  private grow(list: PackedList): void {
    const { block, start, size } = list;
    this.release(list);
    if (size >= MAX_PACKED_LENGTH) {
      list.capacity = size + (size >> 1);
      list.block = new Uint32Array(list.capacity);
      list.start = 0;
      list.block.set(block.subarray(start, start + size));
      return;
    }
    list.capacity = 1 << (32 - Math.clz32(size));
    const offset = this.freeListOf(list.capacity).pop() ?? this.allocate(list.capacity);
    list.block = this.blocks[Math.floor(offset / BLOCK_LENGTH)] as Uint32Array;
    list.start = offset % BLOCK_LENGTH;
    for (let at = 0; at < size; at++) list.block[list.start + at] = block[start + at] as number;
  }

  private freeListOf(capacity: number): number[] {
    return this.freeOffsets.get(capacity) ?? (this.freeOffsets.set(capacity, []).get(capacity) as number[]);
  }

  private allocate(capacity: number): number {
    if (this.used + capacity > BLOCK_LENGTH) {
      this.blocks.push(new Uint32Array(BLOCK_LENGTH));
      this.used = 0;
    }
    this.used += capacity;
    return (this.blocks.length - 1) * BLOCK_LENGTH + this.used - capacity;
  }
}
