/** Turns one page's tree into what is shown: links resolved, HTML sanitised, plugins run and templates expanded. */

import type { Origin, WikiFile } from '../indexes/index.js';
import { renameFootnotes } from '../markup/footnotes.js';
import { sanitize, sanitizeChildren } from '../markup/sanitize.js';
import {
  type CompositeCode,
  type Include,
  type Node,
  type ParentNode,
  type PluginCall,
  type Root,
  type TemplateCall,
  text,
} from '../markup/tree.js';
import { isInline, rewrite } from '../markup/walk.js';
import { Refusal } from '../pages/refusal.js';
import { forEachYielding } from '../runtime/pacing.js';
import { findNearestName, parseArguments, resolveArguments } from './arguments.js';
import { Dependencies } from './dependencies.js';
import { FileInclusion, type HostContext } from './file-inclusion.js';
import { Includer } from './inclusion.js';
import { Linker } from './links.js';
import { argumentsOf, renderPageList, selectPages } from './lists/page-list.js';
import { button, errorMessage, form, input } from './nodes.js';
import { Placeholders } from './placeholders.js';
import type { Arguments, ArgumentValues, ListArguments, Plugin, PluginResult, PluginWiki } from './plugin.js';
import type { IncludeOptions } from './plugin-data.js';
import { BUILT_IN_PLUGINS } from './plugins/index.js';
import type { RenderContext } from './render-context.js';
import { TrackedWiki } from './tracked-wiki.js';

const MAX_PLUGIN_CALLS = 300;

type Call = PluginCall | TemplateCall | Include | CompositeCode;
const CALL_TYPES = new Set<Node['type']>(['plugin', 'template', 'include', 'compositeCode']);
const isCall = (node: Node): node is Call => CALL_TYPES.has(node.type);

/** The state for one page's text, whether it is the host page or an included one. */
interface Scope {
  linker: Linker;
  /** The keys of the inclusions that led to this page, starting with the host page. */
  includeStack: string[];
}

/** The state of one render. `hostPage` is the page being rendered, as opposed to those that it includes. */
export class Expansion {
  readonly dependencies = new Dependencies();
  /** The name of the page to redirect to, if a plugin asked for that. */
  redirect: string | undefined;
  /** The footnotes of included pages, which go at the end of the host page. */
  readonly footnotes: Node[] = [];
  readonly host: HostContext = { headingShift: 0, definitions: '' };
  private readonly placeholders = new Placeholders();
  private readonly includer: Includer;
  private callCount = 0;
  private listCount = 0;
  private inclusionCount = 0;

  constructor(
    private readonly context: RenderContext,
    private readonly plugins: ReadonlyMap<string, Plugin>,
    private readonly hostPage: Origin,
  ) {
    this.includer = new Includer(context, this.dependencies, this.placeholders, hostPage);
  }

  /** Returns the link definitions that the host page shares with the files that it includes, as Markdown to append. */
  async shareDefinitions(tree: Root, source: string): Promise<string> {
    const linker = new Linker(this.context, this.dependencies, this.hostPage);
    this.host.definitions = await new FileInclusion(this.context, this.includer, linker, []).collectDefinitions(
      tree,
      source,
    );
    return this.host.definitions;
  }

  /** Mutates the tree. Its links are resolved relative to `origin`. */
  async expand(tree: Root, origin: Origin = this.hostPage, includeStack: string[] = [origin.path]): Promise<void> {
    const linker = new Linker(this.context, this.dependencies, origin);
    let hasCalls = false;
    const resolveLink = (node: Node): Node[] | undefined => {
      if (node.type === 'link') linker.resolveLink(node);
      const replacement =
        node.type === 'wikiLink'
          ? linker.resolveWikiLink(node)
          : node.type === 'image'
            ? linker.resolveImage(node)
            : undefined;
      const { type } = replacement ?? node;
      hasCalls ||= CALL_TYPES.has(type);
      return replacement && [replacement];
    };
    await forEachYielding(tree.children.entries(), ([index, block]) => {
      const linked = resolveLink(block)?.[0] ?? block;
      if (linked === block && 'children' in block) rewrite(block, resolveLink);
      if ('children' in linked) sanitize(linked, linker.mapUrl);
      tree.children[index] = linked;
    });
    sanitizeChildren(tree, linker.mapUrl);
    if (hasCalls) await this.expandCalls(tree, { linker, includeStack });
  }

  private async expandCalls(parent: ParentNode, scope: Scope): Promise<void> {
    const children: Node[] = [];
    for (const child of parent.children) {
      if (!isCall(child) && 'children' in child) await this.expandCalls(child, scope);
      for (const node of isCall(child) ? await this.expandCall(child, scope) : liftBlocks(child)) children.push(node);
    }
    parent.children = children;
  }

  /** Returns an error message node if the call throws, so that the rest of the page still renders. */
  private async expandCall(call: Call, scope: Scope): Promise<Node[]> {
    const name = call.type === 'plugin' || call.type === 'template' ? call.name : undefined;
    try {
      const nodes = await this.dispatch(call, scope);
      const [only, second] = nodes;
      return only?.type === 'paragraph' && !second ? only.children : nodes;
    } catch (error) {
      const { locale, view } = this.context;
      if (!(error instanceof Refusal)) view.wiki.log.warn({ err: error, call: name }, 'A plugin failed');
      const reason =
        error instanceof Refusal ? locale.t(error.template, error.values) : String((error as Error)?.message ?? error);
      return [errorMessage(name ? `${name}: ${reason}` : reason)];
    }
  }

  private dispatch(call: Call, scope: Scope): Promise<Node[]> {
    if (call.type === 'plugin') return this.expandPlugin(call, scope);
    if (call.type === 'template') return this.expandTemplate(call, scope);
    const files = new FileInclusion(this.context, this.includer, scope.linker, scope.includeStack);
    if (call.type === 'compositeCode') return files.joinCode(call);
    return files.insert(call, this.host, (tree, file, key) =>
      this.expandIncluded(tree, file, [...scope.includeStack, key]),
    );
  }

  private async expandTemplate({ name: nameAndVersion, args, source }: TemplateCall, scope: Scope): Promise<Node[]> {
    const [name = '', version] = nameAndVersion.split('?version=');
    const page = this.findTemplate(name, scope);
    return page ? this.include(page, { version, variables: args }, scope) : [text(source)];
  }

  private findTemplate(name: string, { linker }: Scope): WikiFile | undefined {
    return linker.resolve({ kind: 'template', target: name }).file;
  }

  private async include(page: WikiFile, options: IncludeOptions, { includeStack }: Scope): Promise<Node[]> {
    const { tree, key } = await this.includer.read(page, options, includeStack);
    return this.expandIncluded(tree, page, [...includeStack, key]);
  }

  private async expandIncluded(tree: Root, file: Origin, includeStack: string[]): Promise<Node[]> {
    // Each page numbers its footnotes from 1. They are renumbered once the host page is fully expanded.
    const prefix = ++this.inclusionCount;
    renameFootnotes(tree, (identifier) => `${prefix}-${identifier}`);
    await this.expand(tree, file, includeStack);
    this.footnotes.push(...tree.children.filter((node) => node.type === 'footnoteDefinition'));
    return tree.children.filter((node) => node.type !== 'footnoteDefinition');
  }

  private async expandPlugin(call: PluginCall, scope: Scope): Promise<Node[]> {
    const { locale, urls } = this.context;
    if (call.form) {
      const { name } = this.getPlugin(call.name);
      const fixed = Object.fromEntries(
        [...parseArguments(call.args)].map(([key, { value }]) => [key, value || undefined]),
      );
      const address = urls.page(fixed.targetpage ?? name, { ...fixed, s: undefined, targetpage: undefined });
      return [form(address, 'inline-form', input('s', locale.t('Search'), fixed.s), button(name))];
    }
    const { result, values, wiki } = await this.runPlugin(call.name, call.args, scope);
    const tree: Root = {
      type: 'root',
      children: Array.isArray(result) ? result : renderPageList(result, values as ListArguments, wiki),
    };
    rewrite(tree, (node) =>
      node.type === 'wikiLink' ? [scope.linker.resolveWikiLink({ ...node, embed: false })] : undefined,
    );
    sanitize(tree);
    return tree.children;
  }

  private getPlugin(name: string): Plugin {
    const plugin = this.plugins.get(name);
    if (plugin) return plugin;
    throw new Refusal('invalid', 'There is no such plugin. Did you mean “{nearest}”?', {
      nearest: findNearestName(name, [...this.plugins.keys()]),
    });
  }

  private async runPlugin(
    name: string,
    args: string,
    scope: Scope,
    wantsPages = false,
  ): Promise<{ result: PluginResult; values: ArgumentValues<Arguments>; wiki: PluginWiki }> {
    const plugin = this.getPlugin(name);
    if (++this.callCount > MAX_PLUGIN_CALLS)
      throw new Refusal('too_large', 'A page is limited to {limit} plugin calls.', { limit: MAX_PLUGIN_CALLS });
    const { context, dependencies, placeholders } = this;
    const callArguments = parseArguments(args);
    const tainted = new Set(
      [...callArguments].filter(([, { value }]) => placeholders.hasPlaceholder(value)).map(([key]) => key),
    );
    for (const argument of callArguments.values())
      if (!argument.isList) argument.value = placeholders.restore(argument.value);

    const wiki = new TrackedWiki(context, dependencies, {
      hostPage: this.hostPage.name,
      wantsPages,
      plugins: [...this.plugins.values()],
      isBuiltIn: BUILT_IN_PLUGINS.includes(plugin),
      nextListNumber: () => ++this.listCount,
      isTainted: (argument) => tainted.has(argument),
      createPlaceholder: (value) => placeholders.create(value),
      findTemplate: (template) => this.findTemplate(template, scope),
      include: (page, options) => this.include(page, options, scope),
      redirect: (target) => {
        if (scope.includeStack.length === 1) this.redirect ??= target;
      },
    });
    const { values, fromUrl } = await resolveArguments(argumentsOf(plugin), {
      callArguments,
      queryParam: (key) => dependencies.track(`query ${key}`, context, queryParamProbe(key)),
      viewedPage: () => wiki.viewedPage,
      listPageNames: (call) => this.listPageNames(call, scope),
    });
    for (const key of fromUrl) tainted.add(key);
    return { result: await plugin.run(values as never, wiki), values, wiki };
  }

  private async listPageNames(call: string, scope: Scope): Promise<string[]> {
    const [, name = '', args = ''] = /^(\w*)([\s\S]*)$/.exec(call.trim()) ?? [];
    const { result, values, wiki } = await this.runPlugin(name, args, scope, true);
    if (Array.isArray(result)) throw new Refusal('invalid', '{name} does not give a list of pages.', { name });
    const pages = this.getPlugin(name).list
      ? selectPages(result, values as ListArguments, wiki, /\blimit\b/.test(args))
      : result.pages;
    return pages.map((page) => page.name);
  }
}

const queryParamProbe =
  (key: string) =>
  ({ query }: RenderContext): string | undefined =>
    query.get(key) || undefined;

/** Splits a paragraph around any blocks that its calls expanded to, since a paragraph cannot contain blocks. */
function liftBlocks(node: Node): Node[] {
  if (node.type !== 'paragraph') return [node];
  const blocks: Node[] = [];
  let run: Node[] = [];
  const endRun = (): void => {
    if (run.some((inline) => inline.type !== 'text' || inline.value.trim())) blocks.push({ ...node, children: run });
    run = [];
  };
  for (const child of node.children) {
    if (isInline(child)) run.push(child);
    else {
      endRun();
      blocks.push(child);
    }
  }
  endRun();
  return blocks;
}
