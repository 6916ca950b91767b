import { createHash } from "node:crypto";
import { basename } from "node:path";
import { withoutQuery, type Interop, type Phase } from "../specifiers.js";

/** What all requests from one file share. */
export interface Origin {
  runtime: string;
  /** Present if the file becomes CommonJS, and so cannot wait for anything. */
  interop?: Interop;
}

export interface DeferredTarget {
  specifier: string;
  type?: string;
  /** The only exports that are used. */
  names?: string[];
  /** In place of the origin's. */
  interop?: Interop;
}

export interface ImportCallSite {
  phase: Phase;
  /** Each is the fixed parts of a template. */
  patterns: string[][];
  /** Magic comments. */
  comments?: string[];
  hasOptions?: boolean;
}

/** The module through which a target is imported. */
export interface Facade extends DeferredTarget {
  /** The module is async, and must show whether it has run. */
  marked?: boolean;
  /** For what may be CommonJS: whose rule gives its `default`. */
  commonJS?: "node" | "babel";
}

/** A module that the loader can generate. docs/architecture.md shows each. */
export type Generated =
  | { make: "handles" | "run"; targets: DeferredTarget[]; apart?: boolean }
  // For an import call. Format 1 also has these for each declaration, which it marks as static.
  | ({ make: "handle" | "ready"; static?: boolean } & DeferredTarget)
  | ({ make: "facade" } & Facade)
  | { make: "source"; specifier: string; type?: string }
  | ({ make: "choices" } & ImportCallSite)
  | ({ make: "match"; query: string } & Omit<ImportCallSite, "patterns">)
  | { make: "wasm" };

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
  return [`${loader}?${encoded}!`, `?phase-${createHash("sha256").update(encoded).digest("hex").slice(0, 8)}`];
}

/** The first part names the module's type, and keeps the user's rules from applying to it. */
export function requestFor(loader: string, resource: string, query: Query, moduleType = "javascript/auto"): string {
  const [before, after] = aroundPath(loader, query);
  const name = basename(withoutQuery(resource)).replace(/[^\w.-]/g, "_");
  return `./${name}.webpack[${moduleType}]!=!${before}${resource}${resource.includes("?") ? "" : after}`;
}
