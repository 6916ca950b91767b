// Output for a bundler imports modules that are generated as it runs. These say what each is to hold.
import type { Interop, Phase } from "../specifiers.js";
import type { PlannedImport } from "./types.js";

export interface DeferredTarget {
  specifier: string;
  type?: string;
  /** The only exports that are used, unless the namespace escapes. */
  names?: string[];
  /** It was written as an ordinary import. */
  byOption?: boolean;
  /** As such it took the namespace, in which a missing export is no error. */
  isNamespace?: boolean;
  /** In place of the origin's. */
  interop?: Interop;
}

export function targetOf({ specifier, type, usedNames, chosenBy }: PlannedImport): DeferredTarget {
  return { specifier, type, names: usedNames, byOption: chosenBy && true };
}

export interface CallSite {
  phase: Phase;
  /** Magic comments. */
  comments?: string[];
  hasOptions?: boolean;
}

/** The modules that compiled output may ask for. docs/contributing/architecture.md describes them. */
export type Generated =
  | { make: "handles" | "importGroup"; targets: DeferredTarget[] }
  // For an import call. Format 1 also has these for each declaration, which it marks as static.
  | ({ make: "handle" | "dynamicDefer"; static?: boolean } & DeferredTarget)
  | { make: "source"; specifier: string; type?: string }
  /** Each pattern is the fixed parts of a template. */
  | ({ make: "candidates"; patterns: string[][] } & CallSite)
  | { make: "wasm" };
