// Output for a bundler imports modules that are generated as it runs. These say what each is to hold.
import type { Interop, Phase } from "../specifiers.js";

export interface DeferredTarget {
  specifier: string;
  type?: string;
  /** The only exports that are used. */
  names?: string[];
  /** It was written as an ordinary import. */
  byOption?: boolean;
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

/** A module that the loader can generate. docs/architecture.md shows each. */
export type Generated =
  | { make: "handles" | "run"; targets: DeferredTarget[] }
  // For an import call. Format 1 also has these for each declaration, which it marks as static.
  | ({ make: "handle" | "ready"; static?: boolean } & DeferredTarget)
  | { make: "source"; specifier: string; type?: string }
  | ({ make: "choices" } & ImportCallSite)
  | { make: "wasm" };
