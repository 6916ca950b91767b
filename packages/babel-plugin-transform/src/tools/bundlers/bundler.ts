import type { CallSite, DeferredTarget, Generated } from "../../plan/generated.js";
import type { PlannedImport } from "../../plan/types.js";
import type { GraphNode, Resolution } from "../../scan/nodes.js";
import type { Replacement } from "../../text/declarations.js";
import type { TextFile } from "../../text/text-file.js";
import type { GeneratedNames } from "./generated-names.js";
import type { ModuleText } from "./module-text.js";
import type { Scanner } from "./scanner.js";

/** One module that an import call may name. */
export interface Candidate {
  specifier: string;
  resolved: Resolution;
  type?: string;
  call?: CallSite;
}

export interface FoundTarget {
  resolved: Resolution;
  /** Undefined unless it is a file. */
  target: GraphNode | undefined;
  /** Something under it has to be waited for. */
  isAsync: boolean;
}

/**
 * What the shared code needs of a bundler, on behalf of one importer. Each method that gives text gives an expression,
 * in which `phase` is the runtime.
 *
 * @typeParam Own The kinds of module that it generates itself.
 */
export interface Bundler<Own extends { make: string } = never> {
  root: string;
  importer: string;
  isProduction: boolean;
  /** The output runs on Node, which can load an external at any time. */
  isForNode: boolean;
  /** The bundler's own answer. */
  resolve(specifier: string, importer?: string): Promise<Resolution>;
  /** What that does not find, a plugin still may. */
  pluginsMayResolve?: boolean;
  /** Has the bundler ask again when that file changes. */
  watch(path: string): void;
  /** @param cause One cause needs only one warning. */
  warn(message: string, cause?: string): void;

  // For generate.ts, which writes the modules that output imports.
  runtimeSpecifier(entry: string): string;
  request(generated: Generated | Own, importer?: string): string;
  /** JSON that is imported with the attribute is another module than without. */
  keysByAttributes?: boolean;
  /** What stands before the specifier in a generated `import()`. */
  commentsFor?(call: CallSite, target: "module" | "generated"): string;
  /** A promise of a module whose default export is the handle. Undefined for the usual generated module. */
  importDeferred?(candidate: Candidate): string | undefined;
  /** The entries of the runtime's Candidates for a template. */
  expand(parts: string[], call: CallSite): Promise<(string | undefined)[]>;
  /** The runtime's function that makes a source of what `worker` gives. */
  sourceHelper: string;
  worker(text: ModuleText, specifier: string, path: string): string;
  /** The compiled Wasm, unless it is to be inlined. Here the importer is the Wasm file itself. */
  loadWasm?(text: ModuleText, bytes: Buffer): string | undefined;
  /** The arguments with which the runtime finds an external on Node. */
  locateExternal(text: ModuleText, specifier: string): Promise<string> | string;
  /** The default export of any other kind of module, such as those that defer. */
  generateOwn(text: ModuleText, generated: Generated | Own): Promise<string> | string;

  // For rewrite.ts, where a plugin edits each file's text in Babel's place.
  /** A script may `require` a generated module, and so stay a script. */
  canRequire?: boolean;
  /** A framework may bundle the output for a server again, as Nitro does. */
  mayBeBundledAgain?: boolean;
  /** The output is made of ES modules, which have `import.meta` and may wait. */
  makesModules?: boolean;
  /** A Wasm source is fetched, which takes top-level await. */
  fetchesWasm?: boolean;
  whyCannotDefer?(planned: PlannedImport, found: FoundTarget, file: TextFile): string | undefined;
  deferredImport?(target: DeferredTarget, reachableInCycle: boolean): Promise<Replacement>;
  /** What to import so that a module runs at that point, if that is not the module itself. */
  importAtOnce?(specifier: string): string;
  /** Whether it defers `import.defer()` of that string itself. */
  defersCall?(specifier: string): Promise<boolean>;
  /** Its own last changes. */
  finish?(file: TextFile): Promise<void>;
}

/** An ordinary import of the target, and so what is put off in its place. Each bundler has its own forms. */
export type Facade = { make: "facade"; form?: string; resource?: string } & DeferredTarget;

export type PluginModule =
  /** Stands for a declaration, and exports its handle, or its namespace if that escapes. */
  | ({ make: "deferred"; resource?: string } & DeferredTarget)
  | Facade
  /** For esbuild, each with an async module as its importer. */
  | { make: "preload" | "view" | "view-source" | "store" };

/** What lasts for one build of a plugin that edits text. */
export interface BuildState {
  root: string;
  generatedNames: GeneratedNames<Generated | PluginModule>;
  scanner: Scanner;
}

export type PluginBundler = Bundler<PluginModule> & { build: BuildState };
