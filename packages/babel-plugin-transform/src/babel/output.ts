import type * as t from "@babel/types";
import type { PlannedCall } from "../plan/calls.js";
import type { FilePlan, Host, PlannedImport } from "../plan/types.js";
import type { SourceFile } from "./source-file.js";

/** What the tool that runs Babel says of itself. */
export interface Caller {
  name: string;
  /** It has the fields that babel-loader adds to any name that a framework gives it. */
  isLikeBabelLoader: boolean;
  /** It takes ES modules as they are, as bundlers do. */
  keepsModules: boolean;
  /** It is one of our entries, which applies the options itself, and explains each import. */
  appliesOptions: boolean;
}

/** What takes a deferred import's place. */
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

/** One kind of code that Babel's plugin writes. Whatever it writes, it has from the plan. */
export interface Output {
  /** The value of the `host` option that asks for it. */
  option?: string;
  isCaller?(caller: Caller): boolean;
  /** It resolves every import at build time. */
  isBundler?: boolean;
  /** What planning must know of its host. */
  traits?: Partial<Host>;
  /** Why the file can have no phase import at all, with the way out. */
  whyUnsupported?(file: SourceFile): string | undefined;
  whyCannotDefer?(file: SourceFile, planned: PlannedImport): string | undefined;
  /** Another output takes over for some files, such as those that become CommonJS. */
  variant?(file: SourceFile): Output | undefined;

  /** The entry of the runtime that has that function, such as "v1/node". */
  runtimeEntry?(file: SourceFile, helper: string): string;
  /** A specifier for an entry of the installed runtime, which works even if the file's package does not depend on that. */
  locateRuntime?(importer: string, entry: string, usesRequire: boolean): string;
  /** An ordinary import of a missing export gives undefined, even where imports do not become `require`. */
  allowsMissingExports?: boolean;

  /** For each file that an option applies to, before other plugins have changed it. */
  withOptions?(file: SourceFile): void;
  /** For a file in a cycle whose order matters, which may use a handle of a member that has not started. */
  enterCycle?(file: SourceFile): void;
  /** For deferred imports with no ordinary one between them. Without this, they become ordinary imports. */
  deferred?(file: SourceFile, importGroup: PlannedImport[]): DeferredCode[];
  /** Gives the source; or nothing, if it has bound the name itself. */
  source?(file: SourceFile, planned: PlannedImport, localName: string): t.Expression | undefined;
  importCall?(file: SourceFile, call: PlannedCall): t.Expression;
  /** In place of those three: rewrites the whole file, once no other plugin can see the result. */
  wholeFile?(file: SourceFile, plan: FilePlan | undefined, hasMaskedCalls: boolean): void;
}

/** For an output that treats each deferred import alone. */
export function oneByOne(emit: (file: SourceFile, planned: PlannedImport) => DeferredCode): Output["deferred"] {
  return (file, importGroup) => importGroup.map((planned) => emit(file, planned));
}
