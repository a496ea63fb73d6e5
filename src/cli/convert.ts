import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Command, Option } from 'commander';
import { FORMATS } from '../markup/formats.js';
import type { Diagnostic } from '../markup/tree.js';
import { convert, requireFormat, warningsOf } from '../pages/conversion.js';
import { readDocument } from '../pages/document.js';
import { FLAVOUR_NAMES, type FlavourName } from '../pages/flavours/index.js';
import { extensionOf, withoutExtension } from '../pages/paths.js';
import { Refusal } from '../pages/refusal.js';
import { decodeText, isBinary } from '../pages/text.js';
import { decodeFile, describeGuessedEncoding } from '../transfer/decode-file.js';
import { applyDictionary, type Dictionary, parseDictionary } from '../transfer/dictionary/index.js';
import type { OutputFile } from '../transfer/export/exporter.js';
import { EXPORTERS } from '../transfer/export/exporters.js';
import { refuseToOverwrite, writeOutputFile } from '../transfer/export/output.js';
import { type Input, resolveInputs } from './convert-inputs.js';
import { collect, loadPluginOption, type PluginOption, withPluginOption } from './options.js';

interface Options extends PluginOption {
  from?: string;
  to?: string;
  out?: string;
  flavour?: FlavourName;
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

interface ConversionResult {
  /** The converted document, then any images to write beside it. */
  files: OutputFile[];
  diagnostics: Diagnostic[];
}

/** The export formats that can hold a single document. A dump is not among them, since it needs a wiki's history. */
const DOCUMENT_FORMATS = Object.keys(EXPORTERS).filter(
  (name) => name === 'dita' || (EXPORTERS[name]?.extension && name !== 'mediawiki-xml'),
);

const stemOf = (path: string): string => (extensionOf(path) ? withoutExtension(path) : path);

function listFormats(): void {
  for (const [name, { read, write, extensions }] of Object.entries(FORMATS)) {
    console.log(
      `${name.padEnd(12)}${[read && 'read', write && 'write'].filter(Boolean).join(', ').padEnd(13)}${extensions.map((extension) => `.${extension}`).join(' ')}`,
    );
  }
  for (const name of DOCUMENT_FORMATS)
    console.log(`${name.padEnd(12)}${'write'.padEnd(13)}.${EXPORTERS[name]?.extension ?? name}`);
}

async function convertText(
  text: string,
  input: Input,
  options: Options & { to: string },
  linkExtension: string,
): Promise<ConversionResult> {
  const sourceFormat = options.from ?? input.format;
  if (!sourceFormat) throw new Refusal('invalid', 'Its name does not tell its markup. Name that with --from.');
  const from = requireFormat(sourceFormat, 'read').name;
  const html = {
    baseUri: options.baseUri ?? input.url,
    wikiUris: options.wikiUri,
    stripTags: options.stripTags?.split(','),
  };
  const exporter = DOCUMENT_FORMATS.includes(options.to) ? await EXPORTERS[options.to]?.load() : undefined;
  if (!exporter) {
    const { text: content, losses, warnings } = convert(text, { ...options, from, html, linkExtension });
    return { files: [{ path: '', content }], diagnostics: [...warnings, ...losses] };
  }
  const { createFileExportJob } = await import('../transfer/export/from-file.js');
  const document = readDocument(text, from, { html, flavour: options.flavour });
  const result: ConversionResult = { files: [], diagnostics: warningsOf(document) };
  const job = createFileExportJob(document, stemOf(basename(input.relativePath)), input.folder, (_name, message) =>
    result.diagnostics.push({ line: 1, message }),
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
): Promise<ConversionResult> {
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
    : { files: [{ path: '', content: text }], diagnostics: [] };
}

/** Returns each input's output path, or `undefined` for standard output. */
function resolveOutputPaths(
  inputs: Input[],
  isBatch: boolean,
  { to, out, force, dryRun }: Options,
): (string | undefined)[] {
  const extension =
    to && (DOCUMENT_FORMATS.includes(to) ? (EXPORTERS[to]?.extension ?? to) : requireFormat(to, 'write').extensions[0]);
  if (isBatch && !out && !dryRun)
    throw new Refusal('invalid', 'Several files need a folder to go to. Name it with --out.');
  const isFolder = isBatch || out?.endsWith('/') || (out && statSync(out, { throwIfNoEntry: false })?.isDirectory());
  const targets = inputs.map(
    ({ relativePath }) =>
      out && (isFolder ? join(out, extension ? `${stemOf(relativePath)}.${extension}` : relativePath) : out),
  );
  const seen = new Set<string>();
  for (const path of targets.filter((target) => target !== undefined)) {
    if (seen.has(path)) throw new Refusal('exists', 'Two files would both be written to {path}.', { path });
    if (!force) refuseToOverwrite(path);
    seen.add(path);
  }
  return targets;
}

async function writeResult([main, ...others]: OutputFile[], target: string | undefined): Promise<void> {
  const content = main?.content as string | Buffer;
  if (!target) return void process.stdout.write(content);
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, content);
  for (const other of others) await writeOutputFile(join(dirname(target), other.path), other.content);
}

async function run(sources: string[], options: Options): Promise<void> {
  await loadPluginOption(options);
  if (options.list) return listFormats();
  if (!options.to && !options.dictionary)
    throw new Refusal('invalid', 'Name the format to write with --to. --list shows them.');
  const dictionary = options.dictionary ? readDictionary(options.dictionary) : undefined;
  const includesTextFiles = options.from !== undefined || dictionary !== undefined;
  const inputs = (
    await Promise.all(
      (sources.length > 0 ? sources : ['-']).map((argument) => resolveInputs(argument, includesTextFiles)),
    )
  ).flat();
  const isBatch = inputs.length > 1 || (sources.length === 1 && inputs[0]?.label !== sources[0] && sources[0] !== '-');
  const targets = resolveOutputPaths(inputs, isBatch, options);

  for (const [index, input] of inputs.entries()) {
    try {
      const { files, diagnostics } = await convertInput(input, options, dictionary, isBatch ? '.html' : '');
      for (const { line, message } of diagnostics.sort((a, b) => a.line - b.line))
        console.error(`${input.label}:${line}: ${message}`);
      if (options.strict && diagnostics.length > 0) process.exitCode = 1;
      else if (!options.dryRun) await writeResult(files, targets[index]);
    } catch (error) {
      // One bad file must not stop the others from being converted.
      console.error(`sheaf: ${input.label}: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
}

export function addConvertCommand(program: Command): void {
  withPluginOption(program.command('convert'))
    .description('convert files from one markup to another')
    .argument('[file...]', 'files, folders or web addresses (default: standard input)')
    .option('--from <format>', 'the markup to read (default: by the extension)')
    .option('--to <format>', 'the format to write')
    .option('--out <path>', 'the file or folder to write (default: standard output)')
    .addOption(new Option('--flavour <tool>', 'from markdown: the tool that it is written for').choices(FLAVOUR_NAMES))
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
