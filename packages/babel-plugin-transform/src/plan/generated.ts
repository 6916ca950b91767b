// Output for a bundler imports modules that are generated as it runs. These say what each is to hold.
import type { Interop, Phase } from "../specifiers.js";
import type { DeferredUse } from "../text/bundler.js";

export interface DeferredTarget extends Omit<DeferredUse, "reachableInCycle"> {
  /** In place of the origin's. */
  interop?: Interop;
}

export interface CallSite {
  phase: Phase;
  /** Magic comments. */
  comments?: string[];
  hasOptions?: boolean;
}

/** The modules that compiled output may ask for. docs/architecture.md describes them. */
export type Generated =
  | { make: "handles" | "importGroup"; targets: DeferredTarget[] }
  // For an import call. Format 1 also has these for each declaration, which it marks as static.
  | ({ make: "handle" | "dynamicDefer"; static?: boolean } & DeferredTarget)
  | { make: "source"; specifier: string; type?: string }
  /** Each pattern is the fixed parts of a template. */
  | ({ make: "candidates"; patterns: string[][] } & CallSite)
  | { make: "wasm" };
