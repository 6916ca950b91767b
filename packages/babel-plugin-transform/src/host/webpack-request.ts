import { basename } from "node:path";
import type { Interop, Phase } from "../specifiers.js";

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
  /** A static import, which will call `finished`. */
  static?: boolean;
  /** The module is async, and must show whether it has run. */
  marked?: boolean;
}

export interface ImportCallSite {
  phase: Phase;
  /** Each is the fixed parts of a template. */
  patterns: string[][];
  /** Magic comments. */
  comments?: string[];
  hasOptions?: boolean;
}

/** A module that the loader can generate. docs/architecture.md shows each. */
export type Generated =
  | ({ make: "handle" | "ready" | "exports" } & DeferredTarget)
  | { make: "source"; specifier: string; type?: string }
  | ({ make: "choices" } & ImportCallSite)
  | { make: "wasm" };

export type Query = Generated & Origin;

/** Keeps `!`, `?`, `#`, `&` and quotes out of the request, where they would mean something. */
function encode(query: Query): string {
  return encodeURIComponent(JSON.stringify(query, Object.keys(query).sort())).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16)}`,
  );
}

export function decode(query: string): Query {
  return JSON.parse(decodeURIComponent(query.slice(1))) as Query;
}

/**
 * The resource is an existing file, never read, so that the module resolves its imports from there.
 * The first part names the module's type, and keeps the user's rules from applying to it.
 */
export function requestFor(loader: string, resource: string, query: Query, moduleType = "javascript/auto"): string {
  return `./${basename(resource).replace(/[^\w.-]/g, "_")}.webpack[${moduleType}]!=!${loader}?${encode(query)}!${resource}`;
}
