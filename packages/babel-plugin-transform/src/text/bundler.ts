import type { Declared, Deferrer, OrdinaryImport } from "../plan/defer-option.js";
import type { Phase } from "../specifiers.js";
import type { TextFile } from "./text-file.js";

export interface DeferredUse {
  specifier: string;
  type?: string;
  /** The only exports that are used, unless the namespace escapes. */
  names?: string[];
  /** It was written as an ordinary import. */
  byOption?: boolean;
  /** As such it took the namespace, in which a missing export is no error. */
  isNamespace?: boolean;
  /** A cycle may use it before the module's body has run. */
  reachableInCycle: boolean;
}

/** The import that takes a deferred one's place. */
export interface DeferredText {
  specifier: string;
  /** It is `import defer * as`, for a bundler that has that. Otherwise it takes the default export. */
  isNative?: boolean;
  /** The property of its binding that holds the exports, if the binding is not the namespace itself. */
  property?: string;
  /** It can come before the file's other imports, since it runs nothing. */
  canHoist?: boolean;
  /** Its export `finished` is to be called at the end of the file. */
  finishes?: boolean;
}

/** A bundler whose plugin edits each file's text. Specifiers are of generated modules. */
export interface TextHost {
  /** Whether a script may `require` those, and so stay a script. */
  readonly canRequire: boolean;
  runtimeSpecifier(entry: string): string;
  sourceSpecifier(specifier: string, type: string | undefined): string;
  /** @param patterns Each is the fixed parts of a template. */
  candidatesSpecifier(phase: Phase, patterns: string[][], hasOptions: boolean): string;
  deferredImport(use: DeferredUse): Promise<DeferredText>;
  /** Whether the bundler defers `import.defer()` of that string itself. */
  defersCall?(specifier: string): Promise<boolean>;
  /** Looks at what the `defer` option names, and gives what is then needed to decide on each. */
  checkOptionImports(file: TextFile, specifiers: string[]): Promise<OptionVerdicts>;
  /** The bundler's own last changes. */
  finish?(file: TextFile): Promise<void>;
}

export interface OptionVerdicts extends Pick<Deferrer, "cycleRisks"> {
  objection(candidate: OrdinaryImport<Declared>): string | undefined;
}
