import { ConversionError } from '../../store/store-error.js';
import type { LossReporter } from './exporter.js';

/** Reports a loss and resolves to `undefined` if a file's Git LFS object is missing or its filter fails. */
export const skipUnreadable = (reading: Promise<Buffer>, reportLoss: LossReporter): Promise<Buffer | undefined> =>
  reading.catch((error: unknown) => {
    if (!(error instanceof ConversionError)) throw error;
    reportLoss(error.path, `it was left out:${error.message.slice(error.path.length + 1)}`);
    return undefined;
  });
