import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Command } from 'commander';
import { FORMATS } from '../markup/formats.js';
import type { Diagnostic } from '../markup/tree.js';
import { convert, requireFormat, warningsOf } from '../pages/conversion.js';
import { readDocument } from '../pages/document.js';
import { extensionOf, withoutExtension } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { decodeText, isBinary } from '../pages/text.js';
import { decodeFile, describeGuessedEncoding } from '../transfer/decode-file.js';
import { applyDictionary, type Dictionary, parseDictionary } from '../transfer/dictionary/index.js';
import type { OutputFile } from '../transfer/export/exporter.js';
import { EXPORTERS } from '../transfer/export/exporters.js';
import { refuseToOverwrite, writeOutputFile } from '../transfer/export/output.js';
import { type Input, inputsOf } from './convert-inputs.js';
import { collect, type PluginOption, pluginsOf, withPluginOption } from './options.js';

interface Options extends PluginOption {
  from?: string;
  to?: string;
  out?: string;
  fragment?: boolean;
  ids: boolean;
  encoding?: string;
  strict?: boolean;
  force?: boolean;
  list?: boolean;
  dictionary?: string;
  dryRun?: boolean;
  baseUri?: string;
  wikiUri?: string[];
  stripTags?: string;
}

interface Result {
  /** The converted document, then any pictures that go beside it. */
  files: OutputFile[];
  remarks: Diagnostic[];
}

/** The formats of one document that exports write. A dump needs a wiki's history. */
const DOCUMENTS = Object.keys(EXPORTERS).filter(
  (name) => name === 'dita' || (EXPORTERS[name]?.extension && name !== 'mediawiki-xml'),
);

const stemOf = (path: string): string => (extensionOf(path) ? withoutExtension(path) : path);

function listFormats(): void {
  for (const [name, { read, write, extensions }] of Object.entries(FORMATS)) {
    console.log(
      `${name.padEnd(12)}${[read && 'read', write && 'write'].filter(Boolean).join(', ').padEnd(13)}${extensions.map((one) => `.${one}`).join(' ')}`,
    );
  }
  for (const name of DOCUMENTS)
    console.log(`${name.padEnd(12)}${'write'.padEnd(13)}.${EXPORTERS[name]?.extension ?? name}`);
}

async function convertText(
  text: string,
  input: Input,
  options: Options & { to: string },
  linkExtension: string,
): Promise<Result> {
  const given = options.from ?? input.format;
  if (!given) throw new Refusal('invalid', 'Its name does not tell its markup. Name that with --from.');
  const from = requireFormat(given, 'read').name;
  const html = {
    baseUri: options.baseUri ?? input.url,
    wikiUris: options.wikiUri,
    stripTags: options.stripTags?.split(','),
  };
  const exporter = DOCUMENTS.includes(options.to) ? await EXPORTERS[options.to]?.load() : undefined;
  if (!exporter) {
    const { text: content, losses, warnings } = convert(text, { ...options, from, html, linkExtension });
    return { files: [{ path: '', content }], remarks: [...warnings, ...losses] };
  }
  const { createFileExportJob: fileExportJob } = await import('../transfer/export/from-file.js');
  const document = readDocument(text, from, { html });
  const result: Result = { files: [], remarks: warningsOf(document) };
  const job = fileExportJob(document, stemOf(basename(input.relative)), input.folder, (_name, message) =>
    result.remarks.push({ line: 1, message }),
  );
  for await (const file of exporter({ ...job, options: { topics: 'none' } })) result.files.push(file);
  return result;
}

function readDictionary(file: string): Dictionary {
  const bytes = readFileSync(file);
  const guess = describeGuessedEncoding(bytes, '');
  if (guess) console.error(`${file}: not UTF-8, so read as ${guess}; if that is wrong, save it as UTF-8`);
  return parseDictionary(decodeText(bytes));
}

async function convertInput(
  input: Input,
  options: Options,
  dictionary: Dictionary | undefined,
  linkExtension: string,
): Promise<Result> {
  const { to, encoding } = options;
  const format = options.from ?? input.format ?? '';
  const bytes = await input.read();
  if (!encoding && isBinary(bytes)) throw new Refusal('invalid', 'It is not a text file.');
  const guess = !encoding && describeGuessedEncoding(bytes, format);
  if (guess) console.error(`${input.label}: not UTF-8, so read as ${guess}; --encoding names another`);
  const source = decodeFile(bytes, format, encoding);
  const { text, uses } = dictionary ? applyDictionary(source, dictionary) : { text: source, uses: [] };
  for (const { rule, count } of options.dryRun ? uses : []) console.log(`${input.label}: rule ${rule}: ${count}`);
  return to
    ? convertText(text, input, { ...options, to }, linkExtension)
    : { files: [{ path: '', content: text }], remarks: [] };
}

/** Where each input goes. Nothing stands for standard output. */
function targetsOf(inputs: Input[], isMany: boolean, { to, out, force, dryRun }: Options): (string | undefined)[] {
  const extension =
    to && (DOCUMENTS.includes(to) ? (EXPORTERS[to]?.extension ?? to) : requireFormat(to, 'write').extensions[0]);
  if (isMany && !out && !dryRun)
    throw new Refusal('invalid', 'Several files need a folder to go to. Name it with --out.');
  const isFolder = isMany || out?.endsWith('/') || (out && statSync(out, { throwIfNoEntry: false })?.isDirectory());
  const targets = inputs.map(
    ({ relative }) => out && (isFolder ? join(out, extension ? `${stemOf(relative)}.${extension}` : relative) : out),
  );
  const seen = new Set<string>();
  for (const path of targets.filter((target) => target !== undefined)) {
    if (seen.has(path)) throw new Refusal('exists', 'Two files would both be written to {path}.', { path });
    if (!force) refuseToOverwrite(path);
    seen.add(path);
  }
  return targets;
}

async function deliver([main, ...others]: OutputFile[], target: string | undefined): Promise<void> {
  const content = main?.content as string | Buffer;
  if (!target) return void process.stdout.write(content);
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, content);
  for (const other of others) await writeOutputFile(join(dirname(target), other.path), other.content);
}

async function run(given: string[], options: Options): Promise<void> {
  await pluginsOf(options);
  if (options.list) return listFormats();
  if (!options.to && !options.dictionary)
    throw new Refusal('invalid', 'Name the format to write with --to. --list shows them.');
  const dictionary = options.dictionary ? readDictionary(options.dictionary) : undefined;
  const takesText = options.from !== undefined || dictionary !== undefined;
  const inputs = (
    await Promise.all((given.length > 0 ? given : ['-']).map((argument) => inputsOf(argument, takesText)))
  ).flat();
  const isMany = inputs.length > 1 || (given.length === 1 && inputs[0]?.label !== given[0] && given[0] !== '-');
  const targets = targetsOf(inputs, isMany, options);

  for (const [at, input] of inputs.entries()) {
    try {
      const { files, remarks } = await convertInput(input, options, dictionary, isMany ? '.html' : '');
      for (const { line, message } of remarks.sort((a, b) => a.line - b.line))
        console.error(`${input.label}:${line}: ${message}`);
      if (options.strict && remarks.length > 0) process.exitCode = 1;
      else if (!options.dryRun) await deliver(files, targets[at]);
    } catch (error) {
      // One bad file does not keep the others from being converted.
      console.error(`sheaf: ${input.label}: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
}

export function convertCommand(program: Command): void {
  withPluginOption(program.command('convert'))
    .description('convert files from one markup to another')
    .argument('[file...]', 'files, folders or web addresses (default: standard input)')
    .option('--from <format>', 'the markup to read (default: by the extension)')
    .option('--to <format>', 'the format to write')
    .option('--out <path>', 'the file or folder to write (default: standard output)')
    .option('--fragment', 'html: write only the body')
    .option('--no-ids', 'html: give headings no ids')
    .option('--encoding <name>', 'the encoding of the files (default: detected)')
    .option('--strict', 'fail, and write nothing for a file that has losses or warnings')
    .option('--force', 'write over files that exist')
    .option('--list', 'list the formats')
    .option('--dictionary <file>', 'first apply the rules in this file')
    .option('--dry-run', 'write nothing; with a dictionary, count the uses of each rule')
    .option('--base-uri <url>', 'from html: the address that relative links start from')
    .option('--wiki-uri <prefix>', 'from html: links that start so lead to wiki pages; may be repeated', collect)
    .option('--strip-tags <names>', 'from html: elements to leave out, separated by commas')
    .action(run);
}
