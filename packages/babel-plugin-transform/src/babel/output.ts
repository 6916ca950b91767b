import type * as t from "@babel/types";
import type { StaticRequest } from "../syntax/requests.js";
import type { Reference } from "../syntax/references.js";
import type { ImportCall, ImportCallChange } from "../syntax/import-calls.js";
import type { BarrelRewrite } from "../plan/barrels-option.js";
import type { Caller, HostTraits, SourceFile } from "./source-file.js";
import type { Prelude } from "./prelude.js";

export interface PhaseImport extends StaticRequest {
  localName: string;
  references: Reference[];
}

export interface DeferredRequest extends PhaseImport {
  /** The exports that the file uses, if it can reach no others. */
  usedNames: string[] | undefined;
  /** A cycle may use the binding before the module's body has run. */
  reachableInCycle: boolean;
}

export interface DeferredCode {
  /** Gives the runtime's DeferredImport. */
  handle?: t.Expression;
  /** In place of a handle: an expression that evaluates the module and gives its exports, and one for its namespace. */
  exports?: () => t.Expression;
  namespace?: () => t.Expression;
  /** What those need. It is read once the whole group's have been made. */
  declarations?: t.Statement[];
  /** Takes the declaration's place, to evaluate what cannot be deferred. */
  inPlace?: t.Statement;
  /** What to run at the end of the module, where the host needs telling of that. */
  finish?: (handle: t.Expression) => t.Expression;
}

/** Writes the code for one host. */
export interface Emitter {
  /**
   * Without this, they become ordinary imports.
   *
   * @param importGroup Deferred imports with no ordinary one between them.
   */
  deferred?(importGroup: DeferredRequest[]): DeferredCode[];
  /** Gives the source; or nothing, if it has bound the name itself. */
  source(request: StaticRequest, localName: string): t.Expression | undefined;
  importCall(call: ImportCall): t.Expression;
}

/** Whatever loads the compiled modules: Node, Jest or a bundler. */
export interface Host extends HostTraits {
  /** The value of the `host` option that asks for it. */
  option?: string;
  /** Whether Babel's caller is this host. */
  isCaller?(caller: Caller): boolean;
  /** The entry of the runtime that has that function, such as "v1/node". */
  runtimeEntry(sourceFile: SourceFile, helper: string): string;
  createEmitter(sourceFile: SourceFile, prelude: Prelude): Emitter;
  /** What becomes of an `import()` that may be given a source. By default it gets a check in front. */
  classifyImportCall?(sourceFile: SourceFile, importCall: ImportCall): ImportCallChange;
  /** Why the file can have no phase import at all, with the way out. */
  whyUnsupported?(sourceFile: SourceFile): string | undefined;
  /** Why the `defer` option must leave that import ordinary. */
  whyNotDeferred?(sourceFile: SourceFile, specifier: string): string | undefined;
  /** Without this, the `barrels` option does nothing. */
  rewriteBarrels?(sourceFile: SourceFile): BarrelRewrite | undefined;
  /** An ordinary import of a missing export gives undefined, even where imports do not become `require`. */
  allowsMissingExports?: boolean;
}

/** For a host that treats each deferred import alone. */
export function oneByOne(emit: (request: DeferredRequest) => DeferredCode): Required<Emitter>["deferred"] {
  return (importGroup) => importGroup.map(emit);
}

/** The runtime's function for an import call of each phase. */
export const IMPORT_HELPERS = { evaluation: "dynamicImport", defer: "importDefer", source: "importSource" };
