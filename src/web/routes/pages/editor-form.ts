import { requireFormat, writablePageFormats } from '../../../pages/conversion.js';
import { fromSyntax, MAX_TRANSLATED_LENGTH, toSyntax } from '../../../pages/edit-syntax.js';
import { editingFormatOf } from '../../../pages/link-markup.js';
import { normalizeName } from '../../../pages/names.js';
import { formatOf } from '../../../pages/paths.js';
import { withUnixLineEnds } from '../../../pages/text.js';
import type { RequestContext } from '../../http/request-context.js';
import { showTemplate, type TemplateData } from '../../ui/layout.js';
import { pageLayoutData } from './layout-data.js';
import { findRequestedPage, nameFromUrl } from './requested-page.js';
import { syntaxExamples } from './syntax-examples.js';
import { postedUploadIds } from './uploads.js';

/** The fields of the editor's form. */
export interface EditorForm {
  name: string;
  text: string;
  base: string;
  /** The number of the heading, when only its section is edited. */
  section?: string;
  /** The number of the proposal that is being changed. */
  proposal?: string;
  /** Set when the edit continues a draft, which is discarded once the edit is saved. */
  draft?: string;
  /** The markup that `text` is in, if not the page's own, and the source that it was converted from. */
  syntax?: string;
  original?: string;
  summary?: string;
  minor?: boolean;
  toUtf8?: boolean;
  /** The ids of the staged uploads to commit with this text. */
  uploads?: string[];
}

export async function showEditor(
  request: RequestContext,
  form: EditorForm,
  data: Partial<TemplateData> = {},
): Promise<void> {
  const {
    view,
    locale: { t },
  } = request;
  const page = view.resolver.pageNamed(form.name);
  const format = form.syntax ?? editingFormatOf(formatOfPage(request, form));
  const unwritable = page && (await view.refusalToStore(page.path));
  await showTemplate(request, 'page/edit', {
    ...pageLayoutData(request, form.name, 'edit'),
    title: page ? t('Edit {name}', { name: form.name }) : t('Create {name}', { name: form.name }),
    form,
    format,
    examples: syntaxExamples(format, request.locale),
    language: page?.meta.lang ?? request.wiki.settings.lang,
    guessedEncoding: page && (await view.guessedEncoding(page).catch(() => undefined)),
    unwritableReason: unwritable && request.formatRefusal(unwritable),
    isPosted: request.fields.size > 0,
    parts: [],
    ...data,
    features: ['editor', ...(data.features ?? [])],
  });
}

export function postedEditorForm(request: RequestContext): EditorForm {
  const field = (key: string): string | undefined => request.field(key) || undefined;
  return {
    name: normalizeName(request.field('name')) || (findRequestedPage(request)?.name ?? nameFromUrl(request)),
    text: withUnixLineEnds(request.field('text')),
    base: request.field('base'),
    section: field('section'),
    proposal: field('proposal'),
    draft: field('draft'),
    syntax: writablePageFormats().find((format) => format === field('syntax')),
    original: withUnixLineEnds(request.field('original')),
    summary: field('summary'),
    minor: request.fields.has('minor'),
    toUtf8: request.fields.has('toUtf8'),
    uploads: postedUploadIds(request),
  };
}

export const formatOfPage = ({ view }: RequestContext, { name }: EditorForm): string =>
  view.resolver.pageNamed(name)?.format ?? formatOf(`page.${view.extensionForNewPage(name)}`) ?? 'markdown';

/**
 * Converts the form's text to the markup that the user prefers to edit in. Returns it unchanged if there is no
 * preference, or the text cannot be converted.
 */
export function toPreferredSyntax(request: RequestContext, form: EditorForm): EditorForm {
  // Another tool's syntax would not survive the way there and back.
  if (!['markdown', 'github', undefined].includes(request.wiki.settings.flavour)) return form;
  const wanted = request.queryParam('syntax') ?? request.identity.account?.syntax;
  const format = formatOfPage(request, form);
  const formats = writablePageFormats();
  const syntax = formats.find(
    (one) => one === wanted && one !== format && formats.includes(format) && form.text.length <= MAX_TRANSLATED_LENGTH,
  );
  return syntax ? { ...form, syntax, original: form.text, text: toSyntax(form.text, format, syntax) } : form;
}

/** Returns the form's text in the page's own markup. Throws if it exceeds the page size limit. */
export function textInPageFormat(request: RequestContext, form: EditorForm): string {
  const { text, syntax, original = '' } = form;
  request.view.checkPageSize(Math.max(text.length, original.length));
  const format = formatOfPage(request, form);
  return syntax ? fromSyntax(text, original, requireFormat(format, 'write').name, syntax) : text;
}
