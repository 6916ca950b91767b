import type * as t from "@babel/types";
import type { StaticRequest } from "../analysis/requests.js";
import type { ImportCall } from "../analysis/import-calls.js";

export interface DeferredRequest extends StaticRequest {
  localName: string;
  /** The exports that the file uses, if it can reach no others. */
  usedNames: string[] | undefined;
  /** A cycle may use the binding before the module's body has run. */
  early: boolean;
}

export interface DeferredCode {
  /** Gives the runtime's DeferredImport. */
  handle: t.Expression;
  /** Takes the declaration's place, to evaluate what cannot be deferred. */
  inPlace?: t.Statement;
  /** What to pass to `finished` at the end of the module, where the host needs telling. */
  finish?: t.Identifier | "handle";
}

/** Writes the code for one host. */
export interface Emitter {
  deferred(request: DeferredRequest): DeferredCode;
  /** Gives the source; or nothing, if it has bound the name itself. */
  source(request: StaticRequest, localName: string): t.Expression | undefined;
  importCall(call: ImportCall): t.Expression;
}

/** The runtime's function for an import call of each phase. */
export const IMPORT_HELPERS = { evaluation: "dynamicImport", defer: "importDefer", source: "importSource" };
