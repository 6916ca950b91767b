import { basename } from "node:path";
import type { Interop } from "../../specifiers.js";
import type { Generated } from "../generated.js";

/** What all requests from one file share. */
export interface Origin {
  runtime: string;
  /** Present if the file becomes CommonJS, and so cannot wait for anything. */
  interop?: Interop;
}

export type Query = Generated & Origin;

const sortKeys = (_: string, value: unknown): unknown =>
  value && typeof value === "object" && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)))
    : value;

/** Keeps out of the request what would mean something there, or match a plugin's pattern for a file's name. */
function encode(query: Query): string {
  return encodeURIComponent(JSON.stringify(query, sortKeys)).replace(
    /[!'()*.]/g,
    (character) => `%${character.charCodeAt(0).toString(16)}`,
  );
}

export function decode(query: string): Query {
  return JSON.parse(decodeURIComponent(query.slice(1))) as Query;
}

/**
 * What goes before and after a path, to have the loader generate a module that resolves its imports from there.
 * The file is never read. Its query makes each such module's own, since Next.js knows modules by path and query.
 */
export function aroundPath(loader: string, query: Query): [before: string, after: string] {
  const encoded = encode(query);
  // Slow to load, and other hosts never need it.
  const hash = process.getBuiltinModule("crypto").createHash("sha256").update(encoded);
  return [`${loader}?${encoded}!`, `?phase-${hash.digest("hex").slice(0, 8)}`];
}

/** Names the module's type, and keeps the user's rules from applying to it. */
function matchResource(resource: string, moduleType = "javascript/auto"): string {
  return `./${basename(resource).replace(/[^\w.-]/g, "_")}.webpack[${moduleType}]!=!`;
}

export function requestFor(loader: string, resource: string, query: Query, moduleType?: string): string {
  const [before, after] = aroundPath(loader, query);
  return matchResource(resource, moduleType) + before + resource + (/[?#]/.test(resource) ? "" : after);
}

/** Format 1 imports a declaration's `handle` itself, so its `ready` must spell the request as that did. */
export function handleOfFormatOne(loader: string, resource: string, readyQuery: string): string {
  const query = readyQuery.replace("%22make%22%3A%22ready%22", "%22make%22%3A%22handle%22");
  return `${matchResource(resource)}${loader}${query}!${resource}`;
}
