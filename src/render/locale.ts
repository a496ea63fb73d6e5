/** Translations of the interface. English messages are in the source; views/messages/ has a file for each language. */

import { readdirSync, readFileSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import { fillPlaceholders, type Values } from '../pages/refusal.js';
import { parseYaml } from '../pages/yaml.js';
import { packageFile } from '../runtime/package-file.js';

const MESSAGES_DIRECTORY = packageFile('views/messages');
const RIGHT_TO_LEFT = /^(ar|arc|ckb|dv|fa|he|iw|ks|ps|sd|ug|ur|yi)(-|$)|-(arab|hebr)\b/i;

/** A message that has a `{count}` may have a form for each of its language's plural categories. */
type Message = string | Partial<Record<Intl.LDMLPluralRule, string>>;

/** English comes first, as the fallback. */
export const LANGUAGES = [
  ...new Set(['en', ...readdirSync(MESSAGES_DIRECTORY).map((file) => file.replace('.yaml', ''))]),
];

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

/** Returns a language's name in that language, or its code if the name is unknown. */
export const languageName = (language: string): string => languageNames.memo(language);

export class Locale {
  private readonly messages: Map<string, Message>;
  private readonly pluralRules: Intl.PluralRules;
  private readonly numberFormat: Intl.NumberFormat;
  private readonly timeFormat: Intl.DateTimeFormat;

  constructor(readonly language: string) {
    const messages = parseYaml(readFileSync(`${MESSAGES_DIRECTORY}/${language}.yaml`, 'utf8'));
    this.messages = new Map(Object.entries(messages as Record<string, Message>));
    this.pluralRules = new Intl.PluralRules(language);
    this.numberFormat = new Intl.NumberFormat(language);
    this.timeFormat = new Intl.DateTimeFormat(language, {
      dateStyle: 'medium',
      timeStyle: 'short',
      timeZone: 'UTC',
      hourCycle: 'h23',
    });
  }

  /** Translates a message and fills in its `{placeholders}`. Falls back on the English. */
  readonly t = (english: string, values?: Values): string => {
    const message = this.messages.get(english) ?? english;
    const count = values?.count;
    const template =
      typeof message === 'string' ? message : (message[this.pluralRules.select(Number(count))] ?? message.other);
    return fillPlaceholders(
      template ?? english,
      typeof count === 'number' ? { ...values, count: this.numberFormat.format(count) } : values,
    );
  };

  /** Formats a date and time in UTC. In the browser, a script converts it to the reader's time zone. */
  time(date: Date): string {
    return `${this.timeFormat.format(date)} UTC`;
  }
}

const locales = new Map<string, Locale>();

/** Returns a language's locale, loading it on first use, or the English one if the language has no messages. */
export function localeOf(wanted = 'en'): Locale {
  const language = LANGUAGES.includes(wanted) ? wanted : 'en';
  const locale = locales.get(language) ?? new Locale(language);
  locales.set(language, locale);
  return locale;
}
