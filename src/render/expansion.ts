/** Turns one page's tree into what is shown: links resolved, HTML sanitised, plugins run and templates expanded. */
import type { WikiFile } from '../indexes/catalog.js';
import type { Origin } from '../indexes/resolver.js';
import { renameFootnotes } from '../markup/footnotes.js';
import { sanitize, sanitizeChildren } from '../markup/sanitize.js';
import { type Node, type ParentNode, type PluginCall, type Root, type TemplateCall, text } from '../markup/tree.js';
import { isInline, rewrite } from '../markup/walk.js';
import { Refusal } from '../pages/refusal.js';
import { inSlices } from '../runtime/pacing.js';
import { nearestName, parseArguments, resolveArguments } from './arguments.js';
import { DataValues } from './data-values.js';
import { Includer, type Inclusion } from './inclusion.js';
import { Linker } from './links.js';
import { argumentsOf, selectPages, showPageList } from './lists/page-list.js';
import { button, failure, form, input } from './nodes.js';
import type { Arguments, ListArguments, Plugin, PluginResult, Values } from './plugin.js';
import { PluginWiki } from './plugin-wiki.js';
import { Dependencies, type Occasion } from './render-context.js';

const MAX_PLUGIN_CALLS = 300;

/** The page whose text is being expanded, and the inclusions that led to it. */
interface Place {
  linker: Linker;
  chain: string[];
}

export class Expansion {
  readonly dependencies = new Dependencies();
  /** The page that the reader is to be sent on to. */
  redirect: string | undefined;
  /** The footnotes of included pages, which belong at the end of the whole. */
  readonly footnotes: Node[] = [];
  private readonly data = new DataValues();
  private readonly includer: Includer;
  private calls = 0;
  private lists = 0;
  private inclusions = 0;

  constructor(
    private readonly occasion: Occasion,
    private readonly plugins: ReadonlyMap<string, Plugin>,
    private readonly host: Origin,
  ) {
    this.includer = new Includer(occasion, this.dependencies, this.data, host);
  }

  /** Works in place. */
  async expand(tree: Root, origin: Origin = this.host, chain: string[] = [origin.path]): Promise<void> {
    const linker = new Linker(this.occasion, this.dependencies, origin);
    let hasCalls = false;
    const link = (node: Node): Node[] | undefined => {
      if (node.type === 'link') linker.link(node);
      const replacement =
        node.type === 'wikiLink' ? linker.wikiLink(node) : node.type === 'image' ? linker.image(node) : undefined;
      const { type } = replacement ?? node;
      hasCalls ||= type === 'plugin' || type === 'template';
      return replacement && [replacement];
    };
    await inSlices(tree.children.entries(), ([at, block]) => {
      const linked = link(block)?.[0] ?? block;
      if (linked === block && 'children' in block) rewrite(block, link);
      if ('children' in linked) sanitize(linked, linker.mapUrl);
      tree.children[at] = linked;
    });
    sanitizeChildren(tree, linker.mapUrl);
    if (hasCalls) await this.runCalls(tree, { linker, chain });
  }

  private async runCalls(parent: ParentNode, place: Place): Promise<void> {
    const children: Node[] = [];
    for (const child of parent.children) {
      const isCall = child.type === 'plugin' || child.type === 'template';
      if (!isCall && 'children' in child) await this.runCalls(child, place);
      for (const node of isCall ? await this.runCall(child, place) : liftBlocks(child)) children.push(node);
    }
    parent.children = children;
  }

  /** Whatever goes wrong in a call, the rest of the page shows. */
  private async runCall(call: PluginCall | TemplateCall, place: Place): Promise<Node[]> {
    try {
      const nodes = await (call.type === 'plugin' ? this.showPlugin(call, place) : this.showTemplate(call, place));
      const [only, second] = nodes;
      return only?.type === 'paragraph' && !second ? only.children : nodes;
    } catch (error) {
      const { locale, view } = this.occasion;
      if (!(error instanceof Refusal)) view.wiki.log.warn({ err: error, call: call.name }, 'A plugin failed');
      const reason =
        error instanceof Refusal ? locale.t(error.template, error.values) : String((error as Error)?.message ?? error);
      return [failure(`${call.name}: ${reason}`)];
    }
  }

  private async showTemplate({ name: written, args, source }: TemplateCall, place: Place): Promise<Node[]> {
    const [name = '', version] = written.split('?version=');
    const page = this.findTemplate(name, place);
    return page ? this.include(page, { version, variables: args }, place) : [text(source)];
  }

  private findTemplate(name: string, { linker }: Place): WikiFile | undefined {
    return linker.resolve({ kind: 'template', target: name }).file;
  }

  private async include(page: WikiFile, inclusion: Inclusion, { chain }: Place): Promise<Node[]> {
    const { tree, link } = await this.includer.read(page, inclusion, chain);
    // Each page numbers its footnotes from 1. They are numbered afresh when the whole page is together.
    const part = ++this.inclusions;
    renameFootnotes(tree, (identifier) => `${part}-${identifier}`);
    await this.expand(tree, page, [...chain, link]);
    this.footnotes.push(...tree.children.filter((node) => node.type === 'footnoteDefinition'));
    return tree.children.filter((node) => node.type !== 'footnoteDefinition');
  }

  private async showPlugin(call: PluginCall, place: Place): Promise<Node[]> {
    const { locale, urls } = this.occasion;
    if (call.form) {
      const { name } = this.pluginNamed(call.name);
      const fixed = Object.fromEntries(
        [...parseArguments(call.args)].map(([key, { value }]) => [key, value || undefined]),
      );
      const address = urls.page(fixed.targetpage ?? name, { ...fixed, s: undefined, targetpage: undefined });
      return [form(address, 'inline-form', input('s', locale.t('Search'), fixed.s), button(name))];
    }
    const { result, values, wiki } = await this.runPlugin(call.name, call.args, place);
    const tree: Root = {
      type: 'root',
      children: Array.isArray(result) ? result : showPageList(result, values as ListArguments, wiki),
    };
    rewrite(tree, (node) =>
      node.type === 'wikiLink' ? [place.linker.wikiLink({ ...node, embed: false })] : undefined,
    );
    sanitize(tree);
    return tree.children;
  }

  private pluginNamed(name: string): Plugin {
    const plugin = this.plugins.get(name);
    if (plugin) return plugin;
    throw new Refusal('invalid', 'There is no such plugin. Did you mean “{nearest}”?', {
      nearest: nearestName(name, [...this.plugins.keys()]),
    });
  }

  private async runPlugin(
    name: string,
    args: string,
    place: Place,
    wantsPages = false,
  ): Promise<{ result: PluginResult; values: Values<Arguments>; wiki: PluginWiki }> {
    const plugin = this.pluginNamed(name);
    if (++this.calls > MAX_PLUGIN_CALLS)
      throw new Refusal('too_large', 'A page is limited to {limit} plugin calls.', { limit: MAX_PLUGIN_CALLS });
    const { occasion, dependencies, data } = this;
    const written = parseArguments(args);
    const tainted = new Set([...written].filter(([, { value }]) => data.holdsAny(value)).map(([key]) => key));
    for (const argument of written.values()) if (!argument.isList) argument.value = data.restore(argument.value);

    const wiki = new PluginWiki(occasion, dependencies, {
      host: this.host.name,
      wantsPages,
      plugins: [...this.plugins.values()],
      nextListNumber: () => ++this.lists,
      isData: (argument) => tainted.has(argument),
      asData: (value) => data.standIn(value),
      findTemplate: (template) => this.findTemplate(template, place),
      include: (page, inclusion) => this.include(page, inclusion, place),
      redirect: (target) => {
        if (place.chain.length === 1) this.redirect ??= target;
      },
    });
    const { values, fromUrl } = await resolveArguments(argumentsOf(plugin), {
      written,
      fromUrl: (key) => dependencies.on(`query ${key}`, occasion, queryValue(key)),
      subject: () => wiki.subject,
      listed: (call) => this.namesListedBy(call, place),
    });
    for (const key of fromUrl) tainted.add(key);
    return { result: await plugin.run(values as never, wiki), values, wiki };
  }

  private async namesListedBy(call: string, place: Place): Promise<string[]> {
    const [, name = '', args = ''] = /^(\w*)([\s\S]*)$/.exec(call.trim()) ?? [];
    const { result, values, wiki } = await this.runPlugin(name, args, place, true);
    if (Array.isArray(result)) throw new Refusal('invalid', '{name} does not give a list of pages.', { name });
    const pages = this.pluginNamed(name).list
      ? selectPages(result, values as ListArguments, wiki, /\blimit\b/.test(args))
      : result.pages;
    return pages.map((page) => page.name);
  }
}

const queryValue =
  (key: string) =>
  ({ query }: Occasion): string | undefined =>
    query.get(key) || undefined;

/** A call in a paragraph may give blocks, which a paragraph cannot hold. It is split around them. */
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
