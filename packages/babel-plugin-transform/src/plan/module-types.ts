import { isRelative, kindOfPath, withoutQuery, type ModuleKind, type Phase } from "../specifiers.js";
import { writtenType, type ImportCall } from "../syntax/import-calls.js";
import type { BuildError, StaticRequest } from "../syntax/requests.js";
import type { Host, Warning } from "./types.js";

/** What a specifier names, as far as the compiler can tell. */
export function kindOf(host: Host, specifier: string): ModuleKind | undefined {
  const byName = kindOfPath(withoutQuery(specifier));
  if (isRelative(specifier) && byName) return byName;
  if (specifier.startsWith("data:application/json")) return "json";
  if (host.runsTests && byName === "json") return byName;
  const file = host.resolve(specifier);
  // A package may be called "chart.js", and a URL is what its server says.
  return file ? kindOfPath(file) : byName === "javascript" ? undefined : byName;
}

/** The type that a host with native attributes wants in place of "any". */
export function exactTypeOf(host: Host, specifier: string, type: string | undefined): string | undefined {
  if (type !== "any") return type;
  return kindOf(host, specifier) === "json" ? "json" : undefined;
}

interface Mismatch {
  message: string;
  Error: ErrorConstructor;
}

/** @param label Names the import. */
export function mismatchWithKind(
  label: string,
  kind: ModuleKind | undefined,
  phase: Phase,
  type: string | undefined,
): Mismatch | undefined {
  if (type === "json" && kind !== undefined && kind !== "json") {
    const message = `Cannot import ${label} with type "json": it is not a JSON file. Remove the attribute.`;
    return { Error: TypeError, message };
  }
  if (phase !== "source" || kind !== "json") return undefined;
  const message = `Cannot import the source of ${label}: a JSON module has none. Use an ordinary import.`;
  return { Error: SyntaxError, message };
}

/** @param hostTypes Whether types such as "css" are left to the host. */
function findMismatch(
  host: Host,
  specifier: string,
  phase: Phase,
  type: string | undefined,
  hostTypes = false,
): Mismatch | undefined {
  if (type !== undefined && type !== "json" && type !== "any") {
    if (hostTypes && phase !== "source") return undefined;
    return {
      Error: TypeError,
      message: `Cannot import "${specifier}": type "${type}" is not supported here. Use "json", "any" or no type.`,
    };
  }
  if (type !== "json" && phase !== "source") return undefined;
  return mismatchWithKind(`"${specifier}"`, kindOf(host, specifier), phase, type);
}

export function assertTypeMatches(
  host: Host,
  { node, specifier, phase, type }: StaticRequest,
  buildError: BuildError,
): void {
  const mismatch = findMismatch(host, specifier, phase, type, host.hasOtherTypes);
  if (mismatch) throw buildError(node, mismatch.message, mismatch.Error);
}

/** An import call must reject, not fail the build, so a plain mismatch is a warning. */
export function warningOfMismatch(host: Host, importCall: ImportCall, hostTypes: boolean): Warning[] {
  const { literal, phase, path } = importCall;
  const { known, type } = writtenType(importCall);
  const mismatch = known && literal !== undefined && findMismatch(host, literal, phase, type, hostTypes);
  return mismatch
    ? [{ node: path.node, message: `This import will reject with a ${mismatch.Error.name}. ${mismatch.message}` }]
    : [];
}
