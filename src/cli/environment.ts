/** Flags from the environment: `--base-url` is `SHEAF_BASE_URL`. A flag on the command line wins. */
import { type Command, InvalidArgumentError, type Option } from 'commander';
import { Refusal } from '../pages/refusal.js';

/** These select the wiki, so they apply to every command that has them. All other variables apply only to `serve`. */
const GLOBAL_OPTIONS = ['wiki', 'state'];

function parseBoolean(value: string): boolean {
  if (!/^(true|yes|on|1|false|no|off|0)$/i.test(value)) throw new InvalidArgumentError('Write true or false.');
  return /^(true|yes|on|1)$/i.test(value);
}

/** The values of a repeatable flag are separated by commas, or by newlines if they contain commas. */
function parseValue(option: Option, value: string): unknown {
  if (option.isBoolean()) return parseBoolean(value);
  const isRepeatable = option.description.includes('may be repeated');
  const items = isRepeatable ? value.split(value.includes('\n') ? '\n' : ',') : [value];
  return items
    .map((item) => item.trim())
    .filter(Boolean)
    .reduce<unknown>((previous, item) => (option.parseArg ? option.parseArg(item, previous) : item), undefined);
}

/** Sets the command's options from `SHEAF_*` variables. Throws a `Refusal` if a value is invalid. */
export function applyEnvironment(command: Command): void {
  for (const option of command.options) {
    const key = option.attributeName();
    const name = `SHEAF_${option.name().replaceAll('-', '_').toUpperCase()}`;
    const value = process.env[name] ?? '';
    if (command.name() !== 'serve' && !GLOBAL_OPTIONS.includes(key)) continue;
    // Kubernetes sets SHEAF_PORT to a tcp:// address in every pod that can reach a service called sheaf.
    if (value.trim() === '' || value.startsWith('tcp://') || command.getOptionValueSource(key) === 'cli') continue;
    try {
      command.setOptionValueWithSource(key, parseValue(option, value), 'env');
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      throw new Refusal('invalid', '{name} is invalid. {reason}', { name, reason: error.message });
    }
  }
}
