// Requests for the modules that the loader generates. Compiled output holds some, so their form is part of its format.
import { basename, dirname, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { relativeSpecifier, type Interop } from "../../../specifiers.js";
import type { CallSite, Generated } from "../../../plan/generated.js";

/** What all requests from one file share. */
export interface Origin {
  /** Absent for the one that is installed with the plugin. */
  runtime?: string;
  /** Present if the file becomes CommonJS, and so cannot wait for anything. */
  interop?: Interop;
}

export type WebpackModule =
  | Generated
  | ({ make: "contextEntry"; query: string } & CallSite)
  /** Re-exports the runtime, for a package that does not depend on it. */
  | { make: "runtime"; entry: string }
  /** The same, with a way to the wait module of each importer that is in a cycle. */
  | { make: "cycles" }
  /** Imports a module just as another file does. */
  | { make: "forward"; specifier: string }
  /** For such a module that is a plain promise, as Wasm is: lets later importers see when it has settled. */
  | { make: "settle"; specifier: string }
  /** Imports these names in the ordinary way, for the bundler to report those that are missing. */
  | { make: "check"; specifier: string; names: string[] };

export type Query = WebpackModule & Origin;

const sortKeys = (_: string, value: unknown): unknown =>
  value && typeof value === "object" && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)))
    : value;

const CYCLES_QUERY = "-";

/** What released output calls these kinds of module. */
const WRITTEN_KINDS: Record<string, string> = { candidates: "choices", dynamicDefer: "ready", importGroup: "run" };

const writtenKindOf = ({ make }: Query): string => WRITTEN_KINDS[make] ?? make;

export const percentEncode = (text: string, characters: RegExp): string =>
  text.replace(characters, (character) => Buffer.from(character).toString("hex").replace(/../g, "%$&"));

/** JSON with single quotes, and without what would mean something in a request or match a pattern for a file's name. */
function encode(query: Query): string {
  const text = JSON.stringify({ ...query, make: writtenKindOf(query) }, sortKeys);
  return percentEncode(text, /[^\w"{}[\]:,@-]/gu).replaceAll('"', "'");
}

export function decode(query: string): Query {
  if (query === `?${CYCLES_QUERY}`) return { make: "cycles" };
  const written = JSON.parse(decodeURIComponent(query.slice(1).replaceAll("'", '"'))) as Query;
  const make = Object.keys(WRITTEN_KINDS).find((kind) => WRITTEN_KINDS[kind] === written.make) ?? written.make;
  return { ...written, make } as Query;
}

export function hexHash(text: string): string {
  // Slow to load, and other hosts never need it.
  return process.getBuiltinModule("crypto").hash("sha256", text).slice(0, 8);
}

/** Who asks for a generated module. */
export interface Requester {
  importer: string;
  /** The loader's specifier. */
  loader: string;
}

/**
 * A generated module stands beside a file, and resolves its imports from there. The file is never read.
 *
 * @param suffix Follows the file's name in the part that shows first in stats, and that rules are matched against.
 * @param id Makes the resource the module's own, since Next.js knows modules by path and query.
 */
function besideFile({ importer }: Requester, file: string, suffix: string, loader: string, id: string): string {
  const path = relativeSpecifier(dirname(importer), file);
  const name = /[!?#]/.test(path) ? `./${basename(file).replace(/[!?#]/g, "_")}` : path;
  // A request has no escape for `!`, but a URL has.
  const resource = path.includes("!")
    ? pathToFileURL(file, { windows: sep === "\\" }).href.replaceAll("!", "%21")
    : path;
  return `${name}${suffix}!=!!!${loader}!${resource}${takesQuery(path) ? `?${id}` : ""}`;
}

/** Both bundlers find a file with a bare `#` in its name, but not with a query after that. */
const takesQuery = (path: string): boolean => !/[?#]/.test(path);

/** @param moduleType Where it must be the importer's own, and not "javascript/auto". */
export function requestFor(requester: Requester, query: Query, file = requester.importer, moduleType?: string): string {
  const encoded = encode(query);
  const suffix = moduleType ? `.webpack[${moduleType}]` : `?${writtenKindOf(query)}`;
  return besideFile(requester, file, suffix, `${requester.loader}?${encoded}`, hexHash(encoded));
}

/**
 * @param id Tells it from the importer's other wait modules.
 * @param list Its targets. They stand as a folder that the path leaves again, and so stay out of the module's name,
 * which a development bundle has five times. Without them, the importer has a comment with that id.
 */
export function waitRequest(requester: Requester, id: string, list?: string, file = requester.importer): string {
  const { loader } = requester;
  const request = besideFile(requester, file, "?wait", takesQuery(basename(file)) ? loader : `${loader}?${id}`, id);
  return list === undefined ? request : `./${list}/../${request.replace(/^\.\//, "")}`;
}

export const targetListIn = (request: string): string | undefined => /^\.\/([^/,]*,[^/]*)\/\.\.\//.exec(request)?.[1];

/** Undefined unless the loader and the resource have the queries of a wait module. */
export function waitIdIn(loaderQuery: string, resourceQuery: string): string | undefined {
  return /^\?(\w+)$/.exec(loaderQuery || resourceQuery)?.[1];
}

/**
 * One module for all importers. Its first part starts with a dot, by which externals know a file of the project's.
 *
 * @param resource The runtime's entry, or a file from which that can be resolved.
 */
export function cyclesRequest({ loader }: Requester, resource: string, runtime: string | undefined): string {
  return `.!=!!!${loader}?${runtime === undefined ? CYCLES_QUERY : encode({ make: "cycles", runtime })}!${resource}`;
}

/** @param query What follows the loader's name. */
export const isCyclesQuery = (query: string): boolean =>
  query === `?${CYCLES_QUERY}` || query.startsWith("?{'make':'cycles'");

/** What goes before and after the template of a context, so that the loader gets each file that it finds. */
export function aroundContext({ loader }: Requester, query: Query): [before: string, after: string] {
  const encoded = encode(query);
  return [`!!${loader}?${encoded}!`, `?${hexHash(encoded)}`];
}

/** Splits a resource into its path and its query. webpack escapes a `#` or `?` with a null character, and rspack with a zero-width space. */
export function readResource(resource: string): { path: string; query: string } {
  const escaped = /^(?:[\0\u200b].|[^?#])*/s.exec(resource)?.[0] ?? resource;
  return { path: escaped.replace(/[\0\u200b](.)/gs, "$1"), query: resource.slice(escaped.length) };
}
