/** Writes links and pictures in the markups that Sheaf reads and has no writer for. */
import { formatOf, withoutExtension } from './paths.js';

interface LinkMarkup {
  page(address: string, label: string): string;
  file(address: string, label: string): string;
  image(address: string, alt: string): string;
}

const asciidocLabel = (label: string): string => label.replaceAll(']', '\\]');
const rstLabel = (label: string): string => label.replace(/[`<\\]/g, '\\$&');
const orgLink = (address: string, label?: string): string =>
  `[[file:${address.replace(/[[\]]/g, '\\$&')}]${label ? `[${label.replace(/[[\]]/g, ' ')}]` : ''}]`;

const LINK_MARKUPS: Record<string, LinkMarkup> = {
  asciidoc: {
    page: (address, label) => `xref:${address.replaceAll(' ', '%20')}[${asciidocLabel(label)}]`,
    file: (address, label) => `link:${address.replaceAll(' ', '%20')}[${asciidocLabel(label)}]`,
    image: (address, alt) => `image:${address}[${asciidocLabel(alt)}]`,
  },
  rst: {
    page: (address, label) => `:doc:\`${rstLabel(label)} <${withoutExtension(address)}>\``,
    file: (address, label) => `:download:\`${rstLabel(label)} <${address}>\``,
    image: (address) => `\n\n.. image:: ${address.replaceAll(' ', '\\ ')}\n\n`,
  },
  org: { page: orgLink, file: orgLink, image: (address) => orgLink(address) },
};

/** Returns the markup whose toolbar, pasting and links the editor uses for a page's markup. */
export const editingFormatOf = (format: string): string => (format === 'mdx' ? 'markdown' : format);

export const hasLinkMarkup = (format: string): boolean => Object.hasOwn(LINK_MARKUPS, format);

/** Whether a markup's links give a file's path. The others give its name. */
export const linksByPath = (format: string): boolean => format === 'markdown' || hasLinkMarkup(format);

/** Returns a link or a picture in a markup for which `hasLinkMarkup` is true. */
export const formatLink = (format: string, address: string, label: string, isImage = false): string =>
  LINK_MARKUPS[format]?.[isImage ? 'image' : formatOf(address) ? 'page' : 'file'](address, label) ?? address;
