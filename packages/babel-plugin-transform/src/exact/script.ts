import template from "@babel/template";
import t = require("@babel/types");
import { writtenType } from "../syntax/import-calls.js";
import { call, identifier, member, requireCall } from "../babel/ast.js";
import { freeNames } from "../babel/names.js";
import type { SourceFile } from "../babel/source-file.js";
import { rewriteCalls, rewriteImportCall } from "./rewrite-calls.js";
import type { LoadStrategies } from "./load-strategies.js";

/** A script stays a script, and gains no variable: each import call asks for the linker where it stands. */
export function compileScript(sourceFile: SourceFile, strategies: LoadStrategies): void {
  const { program, settings } = sourceFile;
  const linker = (): t.Expression =>
    call(
      member(requireCall(`${settings.runtime}/v1/exact`), "script"),
      sourceFile.name,
      strategies.isForBundler ? undefined : identifier("__filename"),
    );

  rewriteCalls(program, (importCall) => {
    const { path, phase, literal: specifier } = importCall;
    const { known, type } = writtenType(importCall);
    const isOrdinary = phase === "evaluation" && type !== "any";
    const target = specifier === undefined ? undefined : strategies.targetOf(specifier);
    const isUncompiled = target && !target.compiled && (target.file !== undefined || target.kind === "builtin");
    if (isOrdinary && known && isUncompiled) return undefined;

    freeNames(sourceFile, path.scope, "require", "__filename");
    // The runtime's CommonJS build finds that file in a way that no tracer follows.
    if (phase === "source") strategies.tracerHints.add([`${settings.runtime}/v1/exact-worker`], "require");
    const original = t.removeComments(t.cloneNode(path.node as t.Expression));
    const linked = rewriteImportCall(importCall, { context: linker, strategies });
    if (!isOrdinary || strategies.isForBundler) return linked;
    // It may be a classic script in a browser, where any `require` is AMD's, or in a function that is sent to one.
    const isCommonJS = template.expression.ast`typeof require === "function" && typeof __filename === "string"`;
    return t.conditionalExpression(isCommonJS, linked, original);
  });
  strategies.tracerHints.flush();
}
