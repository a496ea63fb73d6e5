import type { ZodError } from 'zod';

export type RefusalCode =
  | 'invalid'
  | 'unauthenticated'
  | 'forbidden'
  | 'not_found'
  | 'method_not_allowed'
  | 'exists'
  | 'conflict'
  | 'too_large'
  | 'throttled'
  | 'internal'
  | 'unavailable'
  | 'disk_full';

export type Values = Record<string, string | number>;

/** Substitutes values for the `{placeholders}` of a message. A placeholder without a value is kept. */
export const fillPlaceholders = (template: string, values?: Values): string =>
  values
    ? template.replace(/\{(\w+)\}/g, (placeholder, name: string) => String(values[name] ?? placeholder))
    : template;

/**
 * A request that Sheaf will not carry out, with a message for the user.
 * The template and its values are kept apart so that the interface can translate it.
 */
export class Refusal extends Error {
  constructor(
    readonly code: RefusalCode,
    readonly template: string,
    readonly values: Values = {},
  ) {
    // Skip the stack trace: a refusal is not a bug, and a page view creates several just to choose its buttons.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(fillPlaceholders(template, values));
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Formats validation errors as `field: reason; field: reason`. */
export const formatZodIssues = ({ issues }: ZodError): string =>
  issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': ')).join('; ');
