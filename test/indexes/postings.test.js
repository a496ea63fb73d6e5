import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numbersIn, PackedLists } from '../../src/indexes/search/packed-lists.js';
import { DOCUMENT_SHIFT, Postings } from '../../src/indexes/search/postings.js';

test('lists that grow, shrink and end side by side keep their own numbers', () => {
  const step = fc.record({ at: fc.nat(5), adds: fc.nat(400), removes: fc.nat(30), ends: fc.nat(5) });
  const property = fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
    const packed = new PackedLists();
    // As from a cache, they start in an array that is not theirs alone.
    const fresh = (block = Uint32Array.of(1, 2, 3, 4, 5)) => ({
      list: { block, start: 1, size: 3, capacity: 3 },
      model: [2, 3, 4],
    });
    const lists = Array.from({ length: 6 }, () => fresh());
    let next = 10;
    for (const { at, adds, removes, ends } of steps) {
      const { list, model } = lists[at];
      for (let count = 0; count < adds; count++) packed.push(list, model[model.push(next++) - 1]);
      for (const number of model.splice(1, removes)) packed.remove(list, number);
      if (ends > 0) continue;
      packed.release(list);
      lists[at] = fresh();
    }
    for (const { list, model } of lists) expect([...numbersIn(list).toSorted()]).toEqual(model);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a term keeps its id while that is lent out, although its last page goes meanwhile', async () => {
  const postings = new Postings();
  const [old, other, late] = [{ name: 'Old' }, { name: 'Other' }, { name: 'Late' }];
  const set = (page, sequence) => postings.set({ page, oid: '', sequence, titleTerms: 0 });
  await postings.withIds(['shared'], async (ids) => set(old, ids));
  await postings.withIds(['shared', 'unused'], async (ids) => {
    postings.remove(old);
    await postings.withIds(['newcomer'], async (own) => set(other, own));
    set(late, ids.subarray(0, 1));
  });
  const pagesOf = (term) => [...numbersIn(term)].map((one) => postings.documents.items[one >>> DOCUMENT_SHIFT].page);
  expect(postings.termsWhere(() => true).map((term) => [term.text, pagesOf(term)])).toEqual([
    ['shared', [late]],
    ['newcomer', [other]],
  ]);
});
