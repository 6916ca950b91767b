// All that the runtime asks of the compiler, where that is installed. The transform imports this file too.

/** The declarations of an ES module barrel. */
export interface BarrelTable {
  /** The specifiers of what runs for every importer. */
  ordinary: string[];
  /** By exported name. An imported name of null is the namespace. */
  named: [name: string, { specifier: string; imported: string | null }][];
  stars: string[];
  /** The specifier of a module that has the barrel's own code. */
  own?: string;
}

/** On the global object under the register entry, which has compiled each barrel already. */
export const BARREL_AT = /* @__PURE__ */ Symbol.for("phase-imports.barrelAt");

/** Undefined if the barrel has to be loaded whole. */
export type BarrelAt = (url: string) => BarrelTable | undefined;

/** The register entry's file that has its hooks. They give what Node would, and so do not count as any. */
export const HOOK_FILE = "register-hook";

/** A name, and for each barrel on its way, which `export *` has it, or -1. */
export type ReexportPath = [name: string, ...stars: number[]];

export interface OptionImport {
  /** The names that were imported by name, and so must exist. */
  names?: string[];
  paths?: ReexportPath[];
  /** Set for an ordinary import: names whose modules run, with the barrel, before the importer's body. */
  takes?: string[];
}

/** The entry `v5/register`. */
export interface RegisterRuntime {
  /** Runs the module, and gives a function that gives its exports. */
  use(meta: ImportMeta, specifier: string, options?: OptionImport): () => object;
  /** Tells the start-up trace of an import that may never be used. */
  declare(importer: string, specifier: string): void;
}

/** On the global object while the start-up trace has the compiler and Babel loaded in the program's thread. */
export const TRACE_LOADS_COMPILER = /* @__PURE__ */ Symbol.for("phase-imports.traceLoadsCompiler");

/** The file, beside the transform's main one, that exports the Adviser. */
export const ADVISER_FILE = "trace-advice";

export interface Verdict {
  /** Why the `defer` option leaves it ordinary. */
  reason?: string;
  /** Where in the text its bindings are used. */
  uses: number[];
}

/** For the start-up trace. */
export interface Adviser {
  judgeImports(path: string, text?: string): Map<string, Verdict>;
  refusedElsewhere(specifiers: string[], entry: string, folders: string[]): Set<string>;
  unwantedReexports(paths: string[]): Map<string, Set<string>>;
}
