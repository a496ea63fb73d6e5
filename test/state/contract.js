/** The contract of `StateStore`, which every implementation must pass. */
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';

const person = z.object({
  id: z.string(),
  name: z.string(),
  visits: z.number().default(0),
  tags: z.array(z.string()).default([]),
});

export const PEOPLE = {
  name: 'people',
  tables: {
    people: {
      schema: person,
      key: ({ id }) => id,
      uniqueIndexes: { name: ({ name }) => [name], tag: ({ tags }) => tags },
    },
    notes: { schema: z.object({ text: z.string() }), key: ({ text }) => text },
  },
};

export const put = (dataset, ...rows) => dataset.update((batch) => rows.map((row) => batch.put('people', row)));
export const namesIn = (dataset) =>
  dataset
    .read()
    .people.all()
    .map(({ name }) => name);

/** `createState` makes an empty state, and returns a function that opens it as one more process would. */
export function testStateStore(createState) {
  const openTwice = async () => {
    const open = await createState();
    return [await open(), await open(), open];
  };

  describe('a dataset', () => {
    test('keeps its rows in the order of their first writes, under any key, for the next process too', async () => {
      const [store, , open] = await openTwice();
      const dataset = store.dataset(PEOPLE);
      expect(namesIn(dataset)).toEqual([]);
      await put(
        dataset,
        { id: '9', name: 'ada' },
        { id: '__proto__', name: 'bob\n"\0\ud800' },
        { id: '1', name: '张' },
      );
      await put(dataset, { id: '9', name: 'Ada' });
      const expected = ['Ada', 'bob\n"\0\ud800', '张'];
      expect([namesIn(dataset), namesIn((await open()).dataset(PEOPLE))]).toEqual([expected, expected]);
      expect(dataset.read().people.get('9')).toEqual({ id: '9', name: 'Ada', visits: 0, tags: [] });
    });

    test('finds rows by their current terms only, also when a term moves to another row', async () => {
      const [store] = await openTwice();
      const dataset = store.dataset(PEOPLE);
      const find = (index, term) => dataset.read().people.findBy(index, term)?.id;
      await put(dataset, { id: 'a', name: 'ada', tags: ['x', 'y'] }, { id: 'b', name: 'bob' });
      await put(dataset, { id: 'b', name: 'bob', tags: ['x'] }, { id: 'a', name: 'eve' });
      expect([find('name', 'ada'), find('name', 'eve'), find('tag', 'x'), find('tag', 'y')]).toEqual([
        undefined,
        'a',
        'b',
        undefined,
      ]);
      await dataset.update((batch) => batch.delete('people', 'b'));
      expect([find('name', 'bob'), find('tag', 'x'), namesIn(dataset)]).toEqual([undefined, undefined, ['eve']]);
    });

    test('stores a batch whole, or not at all if the change throws or a row is invalid', async () => {
      const [store, other] = await openTwice();
      const dataset = store.dataset(PEOPLE);
      const write = (last) =>
        dataset.update((batch) => {
          batch.put('notes', { text: 'hello' });
          batch.put('people', { id: 'a', name: 'ada' });
          return last(batch);
        });
      const counts = async () => {
        await other.refresh();
        return Object.values(other.dataset(PEOPLE).read()).map((table) => table.all().length);
      };
      await expect(write(() => JSON.parse('{'))).rejects.toThrow(SyntaxError);
      await expect(write((batch) => batch.put('people', { id: 'b' }))).rejects.toThrow();
      expect(await counts()).toEqual([0, 0]);
      expect(await write(() => 'done')).toBe('done');
      expect(await counts()).toEqual([1, 1]);
    });

    test('loses no update when two processes race', async () => {
      const stores = (await openTwice()).slice(0, 2);
      const visit = (store) =>
        store.dataset(PEOPLE).update((batch, { people }) => {
          batch.put('people', { id: 'a', name: 'ada', visits: (people.get('a')?.visits ?? 0) + 1 });
        });
      await Promise.all(Array.from({ length: 40 }, (_, at) => visit(stores[at % 2])));
      for (const store of stores) {
        await store.refresh();
        expect(store.dataset(PEOPLE).read().people.get('a').visits).toBe(40);
      }
    });

    test('shows another process’s write and deletion after a refresh', async () => {
      const [store, other] = await openTwice();
      const seen = [namesIn(other.dataset(PEOPLE))];
      for (const change of [
        (batch) => batch.put('people', { id: 'a', name: 'ada' }),
        (batch) => batch.put('people', { id: 'b', name: 'bob' }),
        (batch) => batch.delete('people', 'a'),
      ]) {
        await store.dataset(PEOPLE).update(change);
        await other.refresh();
        seen.push(namesIn(other.dataset(PEOPLE)));
      }
      expect(seen).toEqual([[], ['ada'], ['ada', 'bob'], ['bob']]);
    });

    test('cannot be changed through what it was given or what it returns', async () => {
      const [store] = await openTwice();
      const dataset = store.dataset(PEOPLE);
      const given = { id: 'a', name: 'ada', tags: ['x'] };
      await put(dataset, given);
      given.tags.push('later');
      const { people } = dataset.read();
      expect(() => people.all().pop()).toThrow(TypeError);
      expect(() => people.get('a').tags.push('y')).toThrow(TypeError);
      expect(people.get('a').tags).toEqual(['x']);
    });
  });

  describe('the blob store', () => {
    test('keeps any bytes, lists them by folder, and removes one or a folder', async () => {
      const [{ blobs }, other] = await openTwice();
      const bytes = Buffer.from([0, 255, 13, 10]);
      const keys = async (parent) => (await other.blobs.list(parent)).map(({ key }) => key).sort();
      expect([await blobs.read('files/a/1'), await keys('files')]).toEqual([undefined, []]);
      for (const key of ['files/a/1', 'files/a/2.json', 'files/ab/-3']) await blobs.write(key, bytes);
      expect(await other.blobs.read('files/a/1')).toEqual(bytes);
      expect([await keys('files/a'), (await keys('files')).length]).toEqual([['files/a/1', 'files/a/2.json'], 3]);
      expect(Math.abs((await blobs.list('files/ab'))[0].modified - Date.now())).toBeLessThan(3600_000);
      await blobs.remove('files/a/1');
      expect(await keys('files/a')).toEqual(['files/a/2.json']);
      await blobs.remove('files/a');
      await blobs.remove('files/none');
      expect(await keys('files')).toEqual(['files/ab/-3']);
    });

    test('loses no update when two processes race, and keeps the content when a change throws', async () => {
      const stores = (await openTwice()).slice(0, 2);
      const grow = (content = '') => Buffer.from(`${content}x`);
      await Promise.all(Array.from({ length: 20 }, (_, at) => stores[at % 2].blobs.update('files/count', grow)));
      await expect(stores[0].blobs.update('files/count', () => JSON.parse('{'))).rejects.toThrow(SyntaxError);
      expect(await stores[1].blobs.read('files/count')).toHaveLength(20);
    });

    test.each(['', '../x', 'files/..', 'files/', '/etc', 'a\\b', 'a/.b'])('rejects the key “%s”', async (key) => {
      const [{ blobs }] = await openTwice();
      for (const method of ['read', 'write', 'remove', 'list'])
        await expect(blobs[method](key, Buffer.alloc(1))).rejects.toThrow('Invalid blob key');
    });
  });

  test('an event log gives what every process appended, the newest first', async () => {
    const [store, other] = await openTwice();
    for (let number = 0; number < 6; number++) await (number % 2 ? store : other).eventLog('events').append({ number });
    await store.eventLog('others').append({ number: 99 });
    const numbers = [];
    for await (const batch of store.eventLog('events').readNewestFirst())
      numbers.push(...batch.map(({ number }) => number));
    expect(numbers).toEqual([5, 4, 3, 2, 1, 0]);
  });

  test('an expiring map counts atomically, and drops an entry a lifetime after its first write', async () => {
    const [store] = await openTwice();
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    const map = store.expiringMap('counts', 60_000);
    const count = (key) => map.update(key, (entry) => (entry?.value ?? 0) + 1);
    const expires = Date.now() + 60_000;
    await Promise.all(['a', 'a', 'a', 'b'].map(count));
    await map.update('b', () => undefined);
    vi.setSystemTime(expires - 1);
    await count('a');
    expect(await store.expiringMap('counts', 60_000).get('a')).toEqual({ value: 4, expires });
    expect([await map.get('b'), await store.expiringMap('other', 60_000).get('a')]).toEqual([undefined, undefined]);
    vi.setSystemTime(expires);
    expect(await map.get('a')).toBeUndefined();
  });
}
