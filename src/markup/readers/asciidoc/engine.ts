/**
 * Runs Asciidoctor.js in a realm of its own, because its Ruby runtime, Opal, patches the built-in prototypes. The realm
 * has no `require`, `process` or file system.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { constants, createContext, Script } from 'node:vm';
import { runWithTimeLimit } from '../../time-limit.js';
import type { Diagnostic } from '../../tree.js';
import { type AstDocument, type AstInline, type AstNode, type RubyValue, stringOf } from './ast.js';

/** What Asciidoctor calls in place of its own behaviour. */
export interface Hooks {
  /** Returns the text that stands for an inline element. */
  convertInline(node: AstInline): string;
  /** Returns the line that stands for an include directive. */
  replaceInclude(target: string, attributeList: string, line: number, document: AstDocument): string;
  /** Is told of each substitution of attribute references, with the length of its result. */
  onSubstitution(text: string, resultLength: number, document: AstDocument): void;
}

export interface ParseJob<Result> {
  source: string;
  attributes: Record<string, string | null>;
  hooks: Hooks;
  /** In milliseconds, for parsing and `convert` together. */
  timeLimit: number;
  /** Asciidoctor parses inline markup lazily, so the document is only valid during this call. */
  convert(document: AstDocument, readLog: () => Diagnostic[]): Result;
}

interface LogMessage {
  getText(): RubyValue;
  getSourceLocation(): { getLineNumber?(): number } | undefined;
}

interface PreprocessorReader {
  document: AstDocument;
  lineno: number;
  $replace_next_line(line: string): boolean;
}

interface Library {
  load(source: string, options: object): AstDocument;
  LoggerManager: { setLogger(logger: object): void };
  MemoryLogger: { create(): { getMessages(): LogMessage[] } };
  $$const: Record<'Inline' | 'PreprocessorReader' | 'AbstractNode', { $$prototype: Record<string, unknown> }>;
}

interface Engine {
  library: Library;
  hooks?: Hooks;
}

let libraryScript: Script | undefined;
let idleEngine: Engine | undefined;

function compileLibrary(): Script {
  // The package exports its browser build only to bundlers.
  const nodeBuild = createRequire(import.meta.url).resolve('@asciidoctor/core');
  const filename = join(dirname(nodeBuild), '../browser/asciidoctor.js');
  const code = readFileSync(filename, 'utf8').replace(/^export default /m, '');
  return new Script(`(function () {${code}\nreturn Asciidoctor();})()`, { filename });
}

function installHooks(engine: Engine): void {
  const { Inline, PreprocessorReader, AbstractNode } = engine.library.$$const;
  Inline.$$prototype.$convert = function (this: AstInline) {
    return engine.hooks?.convertInline(this);
  };
  // An include processor would do, but the lines that it pushes lose their place in the source map.
  PreprocessorReader.$$prototype.$preprocess_include_directive = function (
    this: PreprocessorReader,
    target: RubyValue,
    attributeList: RubyValue,
  ) {
    const line = engine.hooks?.replaceInclude(stringOf(target), stringOf(attributeList), this.lineno, this.document);
    return this.$replace_next_line(line ?? '');
  };
  const substitute = AbstractNode.$$prototype.$sub_attributes as (text: RubyValue, options: unknown) => string;
  AbstractNode.$$prototype.$sub_attributes = function (this: AstNode, text: RubyValue, options: unknown) {
    const result = substitute.call(this, text, options);
    engine.hooks?.onSubstitution(stringOf(text), result.length, this.getDocument());
    return result;
  };
}

function createEngine(): Engine {
  libraryScript ??= compileLibrary();
  // Globals are slow to reach in a contextified object.
  const context = createContext(constants.DONT_CONTEXTIFY, { codeGeneration: { strings: false, wasm: false } });
  const engine: Engine = { library: libraryScript.runInContext(context) };
  // Opal makes an Error for each `return` or `break` in a block, and recording their stacks is costly.
  context.Error.stackTraceLimit = 0;
  installHooks(engine);
  return engine;
}

const toDiagnostic = (message: LogMessage): Diagnostic => ({
  line: message.getSourceLocation()?.getLineNumber?.() ?? 1,
  message: stringOf(message.getText()),
});

/** Parses in secure mode, and returns what `convert` does. Throws past the time limit, and whatever Asciidoctor throws. */
export function runAsciidoctor<Result>({ source, attributes, hooks, timeLimit, convert }: ParseJob<Result>): Result {
  const engine = idleEngine ?? createEngine();
  // An interrupted run can leave Opal in any state, so the engine is only kept after one that ends normally.
  idleEngine = undefined;
  const { library } = engine;
  engine.hooks = hooks;
  const result = runWithTimeLimit(() => {
    const logger = library.MemoryLogger.create();
    library.LoggerManager.setLogger(logger);
    const document = library.load(source, { safe: 'secure', sourcemap: true, attributes });
    return convert(document, () => Array.from(logger.getMessages(), toDiagnostic));
  }, timeLimit);
  engine.hooks = undefined;
  idleEngine = engine;
  return result;
}
