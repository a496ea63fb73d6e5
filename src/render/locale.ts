/** The interface's words. English is written in the source; views/messages/ has a file for each language. */

import { readdirSync, readFileSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import { fill, type Values } from '../pages/refusal.js';
import { parseYaml } from '../pages/yaml.js';
import { packageFile } from '../runtime/package-file.js';

const MESSAGES = packageFile('views/messages');
const RIGHT_TO_LEFT = /^(ar|arc|ckb|dv|fa|he|iw|ks|ps|sd|ug|ur|yi)(-|$)|-(arab|hebr)\b/i;

/** A message that has a `{count}` may have a form for each of its language's plural categories. */
type Message = string | Partial<Record<Intl.LDMLPluralRule, string>>;

/** English comes first, as the one to fall back on. */
export const LANGUAGES = [...new Set(['en', ...readdirSync(MESSAGES).map((file) => file.replace('.yaml', ''))])];

export const directionOf = (language: string): 'rtl' | 'ltr' => (RIGHT_TO_LEFT.test(language) ? 'rtl' : 'ltr');

const languageNames = new LRUCache<string, string>({
  max: 500,
  memoMethod(language) {
    try {
      return new Intl.DisplayNames([language], { type: 'language' }).of(language) ?? language;
    } catch {
      return language;
    }
  },
});

/** What a language calls itself. */
export const languageName = (language: string): string => languageNames.memo(language);

export class Locale {
  private readonly messages: Map<string, Message>;
  private readonly plurals: Intl.PluralRules;
  private readonly numbers: Intl.NumberFormat;
  private readonly times: Intl.DateTimeFormat;

  constructor(readonly language: string) {
    const messages = parseYaml(readFileSync(`${MESSAGES}/${language}.yaml`, 'utf8'));
    this.messages = new Map(Object.entries(messages as Record<string, Message>));
    this.plurals = new Intl.PluralRules(language);
    this.numbers = new Intl.NumberFormat(language);
    this.times = new Intl.DateTimeFormat(language, {
      dateStyle: 'medium',
      timeStyle: 'short',
      timeZone: 'UTC',
      hourCycle: 'h23',
    });
  }

  readonly t = (english: string, values?: Values): string => {
    const message = this.messages.get(english) ?? english;
    const count = values?.count;
    const template =
      typeof message === 'string' ? message : (message[this.plurals.select(Number(count))] ?? message.other);
    return fill(
      template ?? english,
      typeof count === 'number' ? { ...values, count: this.numbers.format(count) } : values,
    );
  };

  /** In UTC. A script shows it in the reader's own time zone. */
  time(date: Date): string {
    return `${this.times.format(date)} UTC`;
  }
}

const locales = new Map<string, Locale>();

/** English for a language that has no messages. Each is read when it is first needed. */
export function localeOf(wanted = 'en'): Locale {
  const language = LANGUAGES.includes(wanted) ? wanted : 'en';
  const locale = locales.get(language) ?? new Locale(language);
  locales.set(language, locale);
  return locale;
}
