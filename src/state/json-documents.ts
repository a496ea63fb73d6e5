import type { z } from 'zod';
import type { BlobStore } from './state-store.js';
import { parseStored, parseVersioned } from './stored-json.js';

const FORMAT = 1;

/** Blobs that hold JSON of one schema. Each field needs a default, since a missing blob reads as an empty document. */
export class JsonDocuments<Schema extends z.ZodObject> {
  constructor(
    private readonly blobs: BlobStore,
    private readonly schema: Schema,
  ) {}

  /** Throws a `StateError` if the document is damaged or in a later format. */
  async read(key: string): Promise<z.output<Schema>> {
    return this.parse(key, await this.blobs.read(key));
  }

  /** Lets `change` modify the latest content in place, and stores it unless `change` throws. */
  async update<Result>(key: string, change: (document: z.output<Schema>) => Result): Promise<Result> {
    let result: Result | undefined;
    await this.blobs.update(key, (content) => {
      const document = this.parse(key, content);
      result = change(document);
      return Buffer.from(`${JSON.stringify({ format: FORMAT, ...document }, null, 1)}\n`);
    });
    return result as Result;
  }

  private parse(key: string, content: Buffer | undefined): z.output<Schema> {
    return parseStored(key, () => this.schema.parse(content ? parseVersioned(key, content.toString(), FORMAT) : {}));
  }
}
