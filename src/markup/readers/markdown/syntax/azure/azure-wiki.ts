import { type Node, text } from '../../../../tree.js';
import { buildPluginCall, type Match, matchAt } from '../../../calls.js';
import { nodeRule } from '../../rules/node-rule.js';
import type { SyntaxExtension } from '../extension.js';

const SUBPAGES = '[[_TOSP_]]';
const MENTION = /(?<!\w)@<([^<>\n]{1,100})>/y;
const GUID = /^\{?([\da-f]{8})(?:-[\da-f]{4}){3}-[\da-f]{12}\}?$/i;

function matchAzureSyntax(source: string, offset: number): Match<Node> | undefined {
  if (source.startsWith(SUBPAGES, offset))
    return { node: buildPluginCall('PageTree', {}), end: offset + SUBPAGES.length };
  const [written, name = ''] = (source[offset] === '@' && matchAt(MENTION, source, offset)) || [];
  if (!written) return undefined;
  // Only Azure DevOps knows whose GUID it is. Its start is enough to tell people apart.
  const label = GUID.exec(name)?.[1]?.toLowerCase() ?? name;
  return { node: { type: 'strong', children: [text(`@${label}`)] }, end: offset + written.length };
}

/** Azure DevOps's `[[_TOSP_]]`, which lists the subpages, and its `@<GUID>` mentions. */
export const azureWiki: SyntaxExtension = {
  addRules: (parser) => parser.inline.ruler.before('wiki_link', 'azure_wiki', nodeRule(matchAzureSyntax)),
};
