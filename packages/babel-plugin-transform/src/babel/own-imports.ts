// How the file's ordinary imports are made, which generated ones must match.
import t = require("@babel/types");
import { importNode, type ImportCall } from "../syntax/import-calls.js";
import type { PlannedImport } from "../plan/types.js";
import { arrow, call, requireCall, type Value } from "./ast.js";
import { markGuarded } from "./guards.js";
import type { Interop } from "../specifiers.js";
import type { SourceFile } from "./source-file.js";

/** The interop that the CommonJS transform gives the file's eager imports. */
export function interopFor(sourceFile: SourceFile, specifier: string | undefined, planned?: PlannedImport): Interop {
  // Only the default and the namespace need any.
  if (planned?.chosenBy && planned.bindings.every(({ name }) => name !== null && name !== "default")) return "none";
  const { importInterop, noInterop } = sourceFile.optionsOf("transform-modules-commonjs") ?? {};
  if (typeof importInterop !== "function")
    return (importInterop as Interop | undefined) ?? (noInterop ? "none" : "babel");
  return specifier === undefined ? "babel" : (importInterop(specifier, sourceFile.filename) as Interop);
}

export function withInterop({ file }: SourceFile, exports: t.Expression, interop: Interop): t.Expression {
  if (interop === "none") return exports;
  return call(file.addHelper("interopRequireWildcard"), exports, interop === "node" || undefined);
}

export const requireNamespace = (file: SourceFile, specifier: Value, interop: Interop): t.Expression =>
  withInterop(file, requireCall(specifier), interop);

/** An `import()` that the plugin will leave as it is. */
export function nativeImport(sourceFile: SourceFile, specifier: t.Expression, options?: t.Expression): t.Expression {
  return markGuarded(importNode(sourceFile.hasImportExpressions, specifier, options));
}

/** The `import()` that the runtime falls back on for a string, with the original's comments for a later bundler. */
export function nativeImportThunk(sourceFile: SourceFile, importCall: ImportCall): t.Expression {
  const specifier = t.inheritsComments(t.identifier("specifier"), importCall.specifier);
  t.removeComments(importCall.specifier);
  const options = importCall.options && t.identifier("options");
  return arrow(nativeImport(sourceFile, specifier, options), "specifier", ...(options ? ["options"] : []));
}
