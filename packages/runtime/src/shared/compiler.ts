// All that the runtime asks of the compiler, where that is installed. The transform imports this file too.

/** On the global object under the register entry, since the text on the disk is not yet compiled. */
export const COMPILED_TEXT = /* @__PURE__ */ Symbol.for("phase-imports.compiledText");

/** Undefined if the text stays as it is. */
export type CompileText = (path: string, text: string) => string | undefined;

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
