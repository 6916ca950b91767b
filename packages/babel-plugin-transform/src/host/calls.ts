import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { mayStartSource, readImportCall, writtenType, type ImportCall } from "../analysis/import-calls.js";
import { warnOfMismatch } from "../analysis/module-types.js";
import { usesCommonJSNames } from "../analysis/module-format.js";
import { mayBeSource } from "../analysis/string-patterns.js";
import { at, call } from "../ast.js";
import { isRelative } from "../specifiers.js";
import type { Unit } from "../unit.js";
import type { Emitter } from "./emitter.js";
import type { Prelude } from "./prelude.js";

function usesFeature(unit: Unit, importCall: ImportCall): boolean {
  if (importCall.phase !== "evaluation") return true;
  const { known, type } = writtenType(importCall);
  return known ? type === "any" : /\btype["']?\s*:\s*["'`]any["'`]/.test(unit.file.code);
}

/** Before the CommonJS transform is also before preset-typescript's `rewriteImportExtensions`, so this does its part. */
function withJavaScriptExtension(unit: Unit, importCall: ImportCall): ImportCall {
  if (unit.moduleTransform !== "commonjs" || !unit.optionsOf("preset-typescript/plugin-rewrite-ts-imports"))
    return importCall;
  const { literal, specifier } = importCall;
  if (literal === undefined) {
    return { ...importCall, specifier: call(unit.file.addHelper("tsRewriteRelativeImportExtensions"), specifier) };
  }
  const rewritten = isRelative(literal) ? literal.replace(/(?<!\.d)\.([cm]?)tsx?$/, ".$1js") : literal;
  return { ...importCall, literal: rewritten, specifier: t.inherits(t.stringLiteral(rewritten), specifier) };
}

/** Rewrites the import calls and the `new Worker` expressions that need the runtime. */
export function rewriteCalls(unit: Unit, emitter: Emitter, prelude: Prelude): void {
  const rewrites: (() => void)[] = [];
  let onlyInCase = true;

  // Collected innermost first, and each read again when its turn comes, since one may contain another.
  const collectImport = (path: NodePath): void => {
    const found = readImportCall(path);
    if (!found) return;
    if (usesFeature(unit, found)) onlyInCase = false;
    else if (!mayBeSource(found.specifier)) return;
    rewrites.push(() => {
      const importCall = withJavaScriptExtension(unit, readImportCall(path) ?? found);
      warnOfMismatch(unit, importCall, importCall.phase === "evaluation");
      path.replaceWith(at(emitter.importCall(importCall), path.node));
    });
  };
  const collectWorker = (path: NodePath<t.NewExpression>): void => {
    if (!mayStartSource(path)) return;
    rewrites.push(() => {
      const { node } = path;
      path.replaceWith(
        at(prelude.callRuntime("newWorker", ...([node.callee, ...node.arguments] as t.Expression[])), node),
      );
    });
  };
  unit.program.traverse({
    CallExpression: { exit: collectImport },
    ImportExpression: { exit: collectImport },
    NewExpression: { exit: collectWorker },
  });

  const mayBeInBrowser = unit.host === "node" && !unit.moduleTransform && !usesCommonJSNames(unit.program);
  if (onlyInCase && unit.isScript && mayBeInBrowser) prelude.makeRuntimeOptional();
  for (const rewrite of rewrites) rewrite();
}
