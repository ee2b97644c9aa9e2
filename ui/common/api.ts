/** Calls to the routes of the server that served this page, with the token and the rights of the page's own link. */

/** The server's reason for refusing, or word that it cannot be reached. */
export class CallError extends Error {
  constructor(
    message: string,
    /** 0 when there was no answer. */
    readonly status: number,
  ) {
    super(message);
  }
}

type Parameters = Readonly<Record<string, string | number>>;

/** For a link or a download, which cannot carry a header. */
export function routeUrl(path: string, parameters: Parameters = {}): string {
  const url = new URL(path, location.href);
  for (const [name, value] of new URLSearchParams(location.search)) {
    if (name === 'token' || name === 'view') url.searchParams.set(name, value);
  }
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, String(value));
  return url.href;
}

async function call(url: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(url, init).catch(() => {
    throw new CallError('sigmaloop does not answer. Is it still running?', 0);
  });
  if (!response.ok) throw new CallError((await response.text()).trim(), response.status);
  return response;
}

async function getJson(path: string, parameters?: Parameters): Promise<unknown> {
  return (await call(routeUrl(path, parameters))).json();
}

async function getBytes(path: string, parameters?: Parameters): Promise<ArrayBuffer> {
  return (await call(routeUrl(path, parameters))).arrayBuffer();
}

async function postJson(path: string, body: object): Promise<unknown> {
  const init = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  return (await call(routeUrl(path), init)).json();
}

type PathOf<Routes, Method extends string> = keyof Routes extends infer Name
  ? Name extends `${Method} ${infer Path}`
    ? Path
    : never
  : never;
type Handler<Routes, Name> = Name extends keyof Routes ? Routes[Name] : never;
type AnswerOf<Route> = Route extends (call: never) => infer Answer ? Awaited<Answer> : never;
type GivenTo<Route> = 'accepts' extends keyof Route
  ? Route extends { accepts?: (given: infer Given) => void }
    ? [given: Given]
    : never
  : [];

/** Calls whose paths, fields and answers are typed by the server's own map of routes. */
export interface Api<Routes> {
  get<Path extends PathOf<Routes, 'GET'>>(
    path: Path,
    ...given: GivenTo<Handler<Routes, `GET ${Path}`>>
  ): Promise<AnswerOf<Handler<Routes, `GET ${Path}`>>>;
  bytes<Path extends PathOf<Routes, 'GET'>>(
    path: Path,
    ...given: GivenTo<Handler<Routes, `GET ${Path}`>>
  ): Promise<ArrayBuffer>;
  post<Path extends PathOf<Routes, 'POST'>>(
    path: Path,
    ...given: GivenTo<Handler<Routes, `POST ${Path}`>>
  ): Promise<AnswerOf<Handler<Routes, `POST ${Path}`>>>;
}

/** @param usual Gives the fields that every body has, unless it says otherwise. */
export function apiOf<Routes>(usual: () => object = () => ({})): Api<Routes> {
  const post = (path: string, body?: object): Promise<unknown> => postJson(path, { ...usual(), ...body });
  return { get: getJson, bytes: getBytes, post } as Api<Routes>;
}
