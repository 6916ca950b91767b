import type { NodePath } from "@babel/core";
import { classifyImportCall, type ImportCall } from "../syntax/import-calls.js";
import { at } from "./ast.js";
import type { Mode } from "./file-transform.js";
import { warnOfMismatch } from "../plan/module-types.js";
import { forEachMaskedCall } from "./masked-calls.js";
import type { SourceFile } from "./source-file.js";
import type { Phase } from "../specifiers.js";
import { hasAnyType, needsRewriting, resolveAnyType, rewriteDeclarations } from "./declarations.js";
import { hostDeferrer } from "./deferrer.js";
import type { Emitter, Host } from "./output.js";
import { Prelude } from "./prelude.js";

/** It completes the message `Cannot defer "x": …`. */
function unsupportedReason(sourceFile: SourceFile, host: Host): string | undefined {
  const format = sourceFile.moduleTransform;
  if (format === undefined || format === "commonjs") return host.whyUnsupported?.(sourceFile);
  return `the "${format}" module format has no way to. Compile to ES modules or CommonJS`;
}

function rejectPhaseImports(sourceFile: SourceFile, reason: string): void {
  const reject = (path: NodePath, phase: Phase, specifier: string | undefined): never => {
    const name = specifier === undefined ? "this module" : `"${specifier}"`;
    throw path.buildCodeFrameError(
      `Cannot ${phase === "defer" ? "defer" : "import the source of"} ${name}: ${reason}.`,
    );
  };
  for (const path of sourceFile.program.get("body")) {
    if (path.isImportDeclaration() && path.node.phase) reject(path, path.node.phase, path.node.source.value);
    if (hasAnyType(path.node)) resolveAnyType(sourceFile, path);
  }
  forEachMaskedCall(sourceFile.program, ({ path, phase, literal }) => reject(path, phase, literal));
}

function rewriteCall(sourceFile: SourceFile, emitter: Emitter, importCall: ImportCall): void {
  const { path, phase } = importCall;
  warnOfMismatch(sourceFile, importCall, phase === "evaluation");
  path.replaceWith(at(emitter.importCall(importCall), path.node));
  // So that other plugins lower it.
  sourceFile.program.requeue(path);
}

/** Leaves linking to the host, and rewrites only the syntax that the host does not have. */
export function hostMode(sourceFile: SourceFile, host: Host): Mode {
  let prelude: Prelude | undefined;
  let emitter: Emitter | undefined;
  const reason = unsupportedReason(sourceFile, host);

  return {
    hasSources: reason === undefined,
    rewritesLast: false,
    deferrer: hostDeferrer(sourceFile, host, reason),
    barrels: sourceFile.matchers.barrels && reason === undefined ? host.rewriteBarrels?.(sourceFile) : undefined,

    classifyImportCall(importCall) {
      const change = reason === undefined ? classifyImportCall(importCall) : undefined;
      return change === "guard" && host.classifyImportCall ? host.classifyImportCall(sourceFile, importCall) : change;
    },

    rewrite(hasMaskedCalls) {
      const hasDeclarations = sourceFile.program.node.body.some(needsRewriting);
      if (!hasMaskedCalls && !hasDeclarations) return;
      if (reason !== undefined) return rejectPhaseImports(sourceFile, reason);

      sourceFile.isChanged = true;
      prelude ??= new Prelude(sourceFile, (helper) => host.runtimeEntry(sourceFile, helper));
      const ownEmitter = (emitter ??= host.createEmitter(sourceFile, prelude));
      if (hasMaskedCalls)
        forEachMaskedCall(sourceFile.program, (importCall) => rewriteCall(sourceFile, ownEmitter, importCall));
      if (hasDeclarations) rewriteDeclarations(host, sourceFile, ownEmitter, prelude);
      prelude.flush();
    },
  };
}
