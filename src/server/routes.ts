/** What a site does besides serving its files. */
import type { IncomingMessage } from 'node:http';
import type { z } from 'zod';
import { InputError, messageOf } from '../core/errors.js';
import type { Rights } from '../wire/messages.js';

export interface Call {
  readonly query: URLSearchParams;
  readonly rights: Rights;
  /** It comes from this computer. */
  readonly isLocal: boolean;
  /** The JSON of a POST. */
  readonly body: unknown;
}

/**
 * Handlers by method and path, such as `GET /api/people`. Each needs a token wherever the page does, and a POST needs
 * control rights. What a handler returns is sent as JSON, unless it is a `Content`. An `InputError` is answered with
 * 400 and its message.
 */
export type Routes = Readonly<Record<`${'GET' | 'POST'} /${string}`, ((call: Call) => unknown) | undefined>>;

const MAX_BODY_BYTES = 1 << 20;
const REMEDY = 'Load the page again.';

export function targetOf({ url = '' }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path, ...query] = url.split('?');
  return { path, query: new URLSearchParams(query.join('?')) };
}

/** Only JSON is taken, which no form on another site can send without asking first. */
export async function readBody(request: IncomingMessage): Promise<unknown> {
  if (!/^application\/json\b/i.test(request.headers['content-type'] ?? '')) {
    throw new InputError('The request', 'it is not marked as JSON', 'Send it as application/json.');
  }
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > MAX_BODY_BYTES) throw new InputError('The request', 'it is larger than 1 MB', 'Send less.');
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch (error) {
    throw new InputError('The request', `it is not JSON (${messageOf(error)})`, REMEDY);
  }
}

/** Checks a body, or the parameters of a query, against its schema. */
function parsed<Value>(schema: z.ZodType<Value>, given: unknown): Value {
  const result = schema.safeParse(given instanceof URLSearchParams ? Object.fromEntries(given) : given);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(path.join('.') || 'The request', message, 'Correct it and try again.');
}

/** A handler whose type also says what it takes, so that a page's call is checked against it by the compiler. */
export type Route<Given, Answer> = ((call: Call) => Answer) & { readonly accepts?: (given: Given) => void };

/** A route that takes a body, or the parameters of a query. */
export function taking<Schema extends z.ZodType, Answer>(
  schema: Schema,
  handler: (given: z.output<Schema>, call: Call) => Answer,
): Route<z.input<Schema>, Answer> {
  return (call) => handler(parsed(schema, call.body ?? call.query) as z.output<Schema>, call);
}
