import { resolveFile } from "../scan/resolve.js";
import { isRelative, kindOfPath, withoutQuery, type ModuleKind, type Phase } from "../specifiers.js";
import type { SourceFile } from "../babel/source-file.js";
import { writtenType, type ImportCall } from "../syntax/import-calls.js";
import type { StaticRequest } from "../syntax/requests.js";

export type FileInfo = Pick<SourceFile, "filename" | "host" | "usesRequire">;

/** What a specifier names, as far as the compiler can tell. */
export function kindOf(sourceFile: FileInfo, specifier: string): ModuleKind | undefined {
  const byName = kindOfPath(withoutQuery(specifier));
  if (isRelative(specifier) && byName) return byName;
  if (specifier.startsWith("data:application/json")) return "json";
  if (sourceFile.host.mapsSpecifiers && byName === "json") return byName;
  const file =
    sourceFile.filename && resolveFile(specifier, sourceFile.filename, sourceFile.usesRequire ? "require" : "import");
  // A package may be called "chart.js", and a URL is what its server says.
  return file ? kindOfPath(file) : byName === "javascript" ? undefined : byName;
}

/** The type that a host with native attributes wants in place of "any". */
export function exactTypeOf(file: FileInfo, specifier: string, type: string | undefined): string | undefined {
  if (type !== "any") return type;
  return kindOf(file, specifier) === "json" ? "json" : undefined;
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
  sourceFile: FileInfo,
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
  return mismatchWithKind(`"${specifier}"`, kindOf(sourceFile, specifier), phase, type);
}

export function assertTypeMatches(
  sourceFile: FileInfo,
  { path, specifier, phase, type }: StaticRequest,
  hostTypes = false,
): void {
  const mismatch = findMismatch(sourceFile, specifier, phase, type, hostTypes);
  if (mismatch) throw path.buildCodeFrameError(mismatch.message, mismatch.Error);
}

/** An import call must reject, not fail the build, so a plain mismatch is a warning. */
export function warnOfMismatch(
  sourceFile: FileInfo & Pick<SourceFile, "warn">,
  importCall: ImportCall,
  hostTypes: boolean,
): void {
  const { known, type } = writtenType(importCall);
  if (!known || importCall.literal === undefined) return;
  const mismatch = findMismatch(sourceFile, importCall.literal, importCall.phase, type, hostTypes);
  if (mismatch)
    sourceFile.warn(importCall.path.node, `This import will reject with a ${mismatch.Error.name}. ${mismatch.message}`);
}
