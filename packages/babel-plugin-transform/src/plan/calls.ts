// What becomes of an import call, in host mode.
import { scan, type Scan } from "../scan/scan.js";
import { makesSources, mayNeedRuntime, mentionsAnyType, writtenType, type ImportCall } from "../syntax/import-calls.js";
import { mayBeSource, possiblePatterns } from "../syntax/string-patterns.js";
import { warningOfMismatch } from "./module-types.js";
import { warningOfScan } from "./scan-warnings.js";
import type { FileToPlan, Host, Warning } from "./types.js";

/** The runtime takes the call over; or a check for a source stands in front of it; or it stays as it is. */
export type CallChange = "rewrite" | "guard" | "leave";

export function changeOfCall(
  importCall: ImportCall,
  host: Pick<Host, "foldsImportCalls" | "refusesComputedCalls">,
): CallChange {
  const { phase, specifier, path } = importCall;
  if (phase !== "evaluation") return "rewrite";
  const { known, type } = writtenType(importCall);
  const program = path.scope.getProgramParent().block;
  if (known ? type === "any" : mentionsAnyType(program)) return "rewrite";
  if (!(known ? mayNeedRuntime(importCall) : mayBeSource(specifier))) return "leave";

  if (host.refusesComputedCalls) {
    const isIgnored = specifier.leadingComments?.some(({ value }) => /ignore/i.test(value));
    return mayBeSource(specifier, path.scope) && !isIgnored ? "rewrite" : "leave";
  }
  if (!host.foldsImportCalls) return "guard";
  // Where a file makes sources, its import(x) is for one, and the bundler would warn that it cannot follow that.
  // And if the type turns out to be "any", what a constant names has to be in the bundle.
  return makesSources(program) || (!known && possiblePatterns(specifier, path.scope).length > 0) ? "rewrite" : "guard";
}

export interface PlannedCall extends ImportCall {
  scan?: Scan;
  warnings: Warning[];
}

/** For a call that is to be rewritten, once other plugins have changed its specifier. */
export function planCall(file: FileToPlan, host: Host, importCall: ImportCall): PlannedCall {
  const { phase, literal, path } = importCall;
  const warnings = warningOfMismatch(host, importCall, phase === "evaluation");
  const target = phase === "defer" && literal !== undefined && host.isSynchronous && host.explore(literal);
  if (!target) return { ...importCall, warnings };
  const found = scan(target, literal, file.filename as string, true);
  return { ...importCall, scan: found, warnings: [...warnings, ...warningOfScan(file, path.node, literal, found)] };
}

/** The runtime's function for an import call of each phase. */
export const IMPORT_HELPERS = { evaluation: "dynamicImport", defer: "importDefer", source: "importSource" };
