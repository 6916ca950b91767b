// Other plugins know `import()`, but not `import.defer()`. So until it is rewritten, such a call is a marker
// around an ordinary one, the probe. They can change the probe's specifier, but nothing can take its phase.
import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { argumentsOf, importNode, isImportCall, type ImportCall } from "../analysis/import-calls.js";
import { literalOf } from "../analysis/string-patterns.js";
import { at, marker } from "../ast.js";
import type { Phase } from "../specifiers.js";
import type { SourceFile } from "../source-file.js";
import { markerOf } from "../tree.js";

/** By marker. If a plugin replaces the probe, the node still has the arguments as they last were. */
const probes = new WeakMap<t.Node, t.Node>();

const hasProbe = (node: t.Node): boolean => markerOf(node)?.startsWith("probe ") ?? false;

export function isProbe({ parent, listKey }: NodePath): boolean {
  return listKey === "arguments" && hasProbe(parent);
}

export function hide(sourceFile: SourceFile, { path, phase, specifier, options }: ImportCall): void {
  // The same node, so that the references which the scope has collected in its arguments stay good.
  const probe = path.node as t.Expression;
  for (const key of ["source", "options", "phase"]) Reflect.deleteProperty(probe, key);
  Object.assign(probe, importNode(sourceFile.hasImportExpressions, specifier, options));
  const standIn = at(marker(`probe ${phase}`, probe), probe);
  probes.set(standIn, probe);
  path.replaceWith(standIn);
}

/** Takes the arguments out of the probe. */
function settle(path: NodePath): void {
  const standIn = path.node as t.CallExpression;
  const [current] = standIn.arguments;
  const probe = current && isImportCall(current) ? current : probes.get(standIn);
  if (!probe) {
    throw path.buildCodeFrameError(
      "Another plugin has replaced this import call, and it would lose its phase. Take out the plugin that lowers import().",
    );
  }
  const [specifier, ...options] = argumentsOf(probe);
  standIn.callee = marker((markerOf(standIn) as string).replace("probe", "call")).callee;
  standIn.innerComments = probe.innerComments;
  (path.get("arguments.0") as NodePath).replaceWith(specifier as t.Expression);
  (path as NodePath<t.CallExpression>).pushContainer("arguments", options);
}

/** Undoes the work of a plugin that lowers `import()`, before any other has touched the arguments. */
export function settleIfReplaced(path: NodePath): void {
  const [current] = (path.node as t.CallExpression).arguments as [t.Node];
  if (isImportCall(current)) probes.set(path.node, current);
  else settle(path);
}

function readStandIn(path: NodePath): ImportCall | undefined {
  const phase = /^call (.*)/.exec(markerOf(path.node) ?? "")?.[1] as Phase | undefined;
  if (!phase) return undefined;
  const [specifier, options] = (path.node as t.CallExpression).arguments as [t.Expression, t.Expression?];
  return { path, phase, specifier, options, literal: literalOf(specifier) };
}

/** Visits the calls that were hidden, innermost first. */
export function forEachStandIn(program: NodePath<t.Program>, visit: (importCall: ImportCall) => void): void {
  program.traverse({
    CallExpression: {
      enter(path) {
        if (hasProbe(path.node)) settle(path);
      },
      exit(path) {
        const importCall = readStandIn(path);
        if (importCall) visit(importCall);
      },
    },
  });
}
