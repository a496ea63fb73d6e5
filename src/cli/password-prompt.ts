import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Refusal } from '../pages/refusal.js';
import { decodeText } from '../pages/text.js';

/**
 * Returns the first line of standard input, or prompts twice at the terminal without echo. Throws a `Refusal` if there
 * is no terminal or the two entries differ.
 */
export async function readPassword(fromStdin: boolean): Promise<string> {
  if (fromStdin) return decodeText(await buffer(process.stdin)).split('\n')[0] ?? '';
  if (!process.stdin.isTTY)
    throw new Refusal('invalid', 'There is no terminal to ask for a password. Use --password-stdin.');
  const terminal = createInterface({
    input: process.stdin,
    output: new Writable({ write: (_chunk, _encoding, done) => done() }),
    terminal: true,
  });
  terminal.once('SIGINT', () => process.exit(130));
  const ask = (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    return terminal.question('').finally(() => process.stderr.write('\n'));
  };
  try {
    const password = await ask('Password: ');
    if (password !== (await ask('Once more: '))) throw new Refusal('invalid', 'The two passwords differ. Try again.');
    return password;
  } finally {
    terminal.close();
  }
}
