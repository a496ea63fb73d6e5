import { requireFormat, writablePageFormats } from '../../../pages/conversion.js';
import { fromSyntax, MAX_TRANSLATED_LENGTH, toSyntax } from '../../../pages/edit-syntax.js';
import { normalizeName } from '../../../pages/names.js';
import { withUnixLineEnds } from '../../../pages/text.js';
import type { Visit } from '../../http/request-context.js';
import { type Screen, show } from '../../ui/layout.js';
import { pageAt, pageFrame, typedName } from './frame.js';
import { syntaxExamples } from './syntax-examples.js';
import { postedUploads } from './uploads.js';

/** What the editor's form holds. */
export interface Form {
  name: string;
  text: string;
  base: string;
  /** The number of the heading, when only its section is edited. */
  section?: string;
  /** The number of the proposal that is being changed. */
  proposal?: string;
  /** Set when the edit continues a draft, which saving it then ends. */
  draft?: string;
  /** The markup that `text` is in, if not the page's, and the text in the page's markup that it was made from. */
  syntax?: string;
  original?: string;
  summary?: string;
  minor?: boolean;
  toUtf8?: boolean;
  /** The ids of the files that wait for this text. */
  uploads?: string[];
}

export async function showEditor(visit: Visit, form: Form, screen: Partial<Screen> = {}): Promise<void> {
  const {
    view,
    locale: { t },
  } = visit;
  const page = view.resolver.pageNamed(form.name);
  const format = form.syntax ?? page?.format ?? 'markdown';
  const unwritable = page && (await view.refusalToStore(page.path));
  await show(visit, 'page/edit', {
    ...pageFrame(visit, form.name, 'edit'),
    title: page ? t('Edit {name}', { name: form.name }) : t('Create {name}', { name: form.name }),
    form,
    format,
    examples: syntaxExamples(format, visit.locale),
    language: page?.meta.lang ?? visit.wiki.settings.lang,
    guessedEncoding: page && (await view.guessedEncoding(page).catch(() => undefined)),
    unwritable: unwritable && visit.explain(unwritable),
    isPosted: visit.fields.size > 0,
    parts: [],
    ...screen,
    features: ['editor', ...(screen.features ?? [])],
  });
}

export function postedForm(visit: Visit): Form {
  const field = (key: string): string | undefined => visit.field(key) || undefined;
  return {
    name: normalizeName(visit.field('name')) || (pageAt(visit)?.name ?? typedName(visit)),
    text: withUnixLineEnds(visit.field('text')),
    base: visit.field('base'),
    section: field('section'),
    proposal: field('proposal'),
    draft: field('draft'),
    syntax: writablePageFormats().find((format) => format === field('syntax')),
    original: withUnixLineEnds(visit.field('original')),
    summary: field('summary'),
    minor: visit.fields.has('minor'),
    toUtf8: visit.fields.has('toUtf8'),
    uploads: postedUploads(visit),
  };
}

const formatOfPage = ({ view }: Visit, { name }: Form): string => view.resolver.pageNamed(name)?.format ?? 'markdown';

/** The form as a person wants it who edits in another markup. */
export function inPreferredSyntax(visit: Visit, form: Form): Form {
  const wanted = visit.asked('syntax') ?? visit.identity.account?.syntax;
  const format = formatOfPage(visit, form);
  const formats = writablePageFormats();
  const syntax = formats.find(
    (one) => one === wanted && one !== format && formats.includes(format) && form.text.length <= MAX_TRANSLATED_LENGTH,
  );
  return syntax ? { ...form, syntax, original: form.text, text: toSyntax(form.text, format, syntax) } : form;
}

/** The form's text in the page's own markup. */
export function ownText(visit: Visit, form: Form): string {
  const { text, syntax, original = '' } = form;
  visit.view.checkPageSize(Math.max(text.length, original.length));
  const format = formatOfPage(visit, form);
  return syntax ? fromSyntax(text, original, requireFormat(format, 'write').name, syntax) : text;
}
