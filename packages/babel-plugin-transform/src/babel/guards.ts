// A computed `import(x)` or `new Worker(x)` may be given a source, in a file that must not come to depend on
// the runtime. So it becomes `check(x) || import(x)`, where the check is a function that stands alone.
import type { NodePath } from "@babel/core";
import template from "@babel/template";
import { argumentsOf, importNode, writtenType, type ImportCall } from "../syntax/import-calls.js";
import { freeNames } from "./names.js";
import { isConstant, isRepeatable } from "../syntax/string-patterns.js";
import { at, identifier, literal, marker } from "./ast.js";
import type { SourceFile } from "./source-file.js";
import { markerOf } from "../syntax/tree.js";
import { CHECK_ANY, CHECK_IMPORT, CHECK_WORKER, OWN_IMPORT } from "../plan/guard-checks.js";
import t = require("@babel/types");

const GUARDED = "phaseImportsGuarded";

export function isGuarded(node: t.Node): boolean {
  return node.extra?.[GUARDED] === true;
}

/** Says that the call needs no check, or has one. A copy of the node keeps this. */
export function markGuarded<Node extends t.Node>(node: Node): Node {
  node.extra = { ...node.extra, [GUARDED]: true };
  return node;
}

/**
 * @param checks Names of markers, to be expanded once no other plugin can add a polyfill or a helper for them.
 * @param build Makes the original call again.
 */
function guard(
  path: NodePath,
  checks: string[],
  values: t.Node[],
  names: string[],
  build: (values: t.Expression[]) => t.Expression,
): void {
  const { node, scope } = path;
  const inPlace = values.every((value) => isRepeatable(value, scope));
  const parameters: string[] = [];
  const passed: t.Node[] = [];
  const used = values.flatMap((value, index): t.Expression[] => {
    if (inPlace || isConstant(value)) return [value as t.Expression];
    const own = t.isSpreadElement(value) ? names.slice(index) : [names[index] ?? `argument${index}`];
    parameters.push(...own);
    passed.push(value);
    return own.map((name, at) => (at > 0 ? identifier(name) : moveComments(value, identifier(name))));
  });

  const copies = (): t.Expression[] => used.map((value) => t.removeComments(t.cloneNode(value, true, true)));
  const original = markGuarded(at(build(used), node));
  original.innerComments = node.innerComments;
  node.innerComments = null;
  const guarded = [...checks.map((name) => marker(name, ...copies())), original].reduce((left, right) =>
    t.logicalExpression("||", left, right),
  );
  const once = t.functionExpression(null, parameters.map(identifier), t.blockStatement([t.returnStatement(guarded)]));
  path.replaceWith(at(inPlace ? guarded : t.callExpression(once, passed as t.Expression[]), node));
}

/** Magic comments belong inside the call. */
function moveComments(from: t.Node, to: t.Expression): t.Expression {
  t.inheritsComments(to, from);
  t.removeComments(from);
  return to;
}

export function guardImport(sourceFile: SourceFile, importCall: ImportCall): void {
  const { path } = importCall;
  // `require` takes JSON as it is.
  const mayBeAny = !writtenType(importCall).known && !sourceFile.importBecomesRequire;
  if (path.scope.getBinding("globalThis")) freeNames(sourceFile, path.scope, "globalThis");
  guard(path, mayBeAny ? ["import", "any"] : ["import"], argumentsOf(path.node), ["specifier", "options"], (args) =>
    importNode(t.isImportExpression(path.node), args[0] as t.Expression, args[1]),
  );
}

export function guardWorker(path: NodePath<t.NewExpression>): void {
  const { callee, arguments: args } = path.node;
  guard(path, ["worker"], [callee, ...args], ["Worker", "script", "options"], ([Worker, ...rest]) =>
    t.newExpression(Worker as t.Expression, rest),
  );
}

const templateOf = (code: string) => template.expression(code, { preserveComments: true, syntacticPlaceholders: true });
const checkImport = templateOf(CHECK_IMPORT);
const checkWorker = templateOf(CHECK_WORKER);
const checkAny = templateOf(CHECK_ANY);
const ownImport = templateOf(OWN_IMPORT);

function checkForAny(sourceFile: SourceFile): t.Expression {
  const entry = t.addComment(literal(sourceFile.runtimeSpecifier("v2/any")), "leading", ' webpackMode: "eager" ');
  const args = [
    identifier("specifier"),
    identifier("options"),
    ...(sourceFile.baseOutput.traits?.foldsImportCalls ? [] : [ownImport()]),
  ];
  return checkAny({ runtime: importNode(false, entry), args });
}

/** Puts the checks in place of their markers. */
export function expandGuards(sourceFile: SourceFile): void {
  const checks: Record<string, () => t.Expression> = {
    import: checkImport,
    worker: checkWorker,
    any: () => checkForAny(sourceFile),
  };
  t.traverseFast(sourceFile.program.node, (node) => {
    const check = checks[markerOf(node) ?? ""];
    if (check) (node as t.CallExpression).callee = check();
  });
}
