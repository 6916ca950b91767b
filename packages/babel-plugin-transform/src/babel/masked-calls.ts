// Other plugins know `import()`, but not `import.defer()`. So until it is rewritten, such a call is masked: it is a
// marker around an ordinary, inner import. They can change that import's specifier, but nothing can take its phase.
import type { NodePath } from "@babel/core";
import { argumentsOf, importNode, isImportCall, type ImportCall } from "../syntax/import-calls.js";
import { literalOf } from "../syntax/string-patterns.js";
import { at, marker } from "./ast.js";
import type { Phase } from "../specifiers.js";
import type { SourceFile } from "./source-file.js";
import { markerOf } from "../syntax/tree.js";
import t = require("@babel/types");

/** By marker. If a plugin replaces the inner import, the node still has the arguments as they last were. */
const innerImports = new WeakMap<t.Node, t.Node>();

const hasInnerImport = (node: t.Node): boolean => markerOf(node)?.startsWith("masked ") ?? false;

export function isInnerImport({ parent, listKey }: NodePath): boolean {
  return listKey === "arguments" && hasInnerImport(parent);
}

export function maskPhase(sourceFile: SourceFile, { path, phase, specifier, options }: ImportCall): void {
  // The same node, so that the references which the scope has collected in its arguments stay good.
  const innerImport = path.node as t.Expression;
  for (const key of ["source", "options", "phase"]) Reflect.deleteProperty(innerImport, key);
  Object.assign(innerImport, importNode(sourceFile.hasImportExpressions, specifier, options));
  const mask = at(marker(`masked ${phase}`, innerImport), innerImport);
  innerImports.set(mask, innerImport);
  path.replaceWith(mask);
}

/** Takes the arguments out of the inner import. */
function unmask(path: NodePath): void {
  const mask = path.node as t.CallExpression;
  const [current] = mask.arguments;
  const innerImport = current && isImportCall(current) ? current : innerImports.get(mask);
  if (!innerImport) {
    throw path.buildCodeFrameError(
      "Another plugin has replaced this import call, and it would lose its phase. Take out the plugin that lowers import().",
    );
  }
  const [specifier, ...options] = argumentsOf(innerImport);
  mask.callee = marker((markerOf(mask) as string).replace("masked", "call")).callee;
  mask.innerComments = innerImport.innerComments;
  (path.get("arguments.0") as NodePath).replaceWith(specifier as t.Expression);
  (path as NodePath<t.CallExpression>).pushContainer("arguments", options);
}

/** Undoes the work of a plugin that lowers `import()`, before any other has touched the arguments. */
export function unmaskIfReplaced(path: NodePath): void {
  const [current] = (path.node as t.CallExpression).arguments as [t.Node];
  if (isImportCall(current)) innerImports.set(path.node, current);
  else unmask(path);
}

function readUnmasked(path: NodePath): ImportCall | undefined {
  const phase = /^call (.*)/.exec(markerOf(path.node) ?? "")?.[1] as Phase | undefined;
  if (!phase) return undefined;
  const [specifier, options] = (path.node as t.CallExpression).arguments as [t.Expression, t.Expression?];
  return { path, phase, specifier, options, literal: literalOf(specifier) };
}

/** Visits the calls that were masked, innermost first. */
export function forEachMaskedCall(program: NodePath<t.Program>, visit: (importCall: ImportCall) => void): void {
  program.traverse({
    CallExpression: {
      enter(path) {
        if (hasInnerImport(path.node)) unmask(path);
      },
      exit(path) {
        const importCall = readUnmasked(path);
        if (importCall) visit(importCall);
      },
    },
  });
}
