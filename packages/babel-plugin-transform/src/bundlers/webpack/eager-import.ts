// `import()` in "eager" mode is an ordinary import in all but its moment: the same chunk, conditions, rules and tree
// shaking. It compiles to `Promise.resolve().then(() => require(id))`, which is synchronous with the runtime's `Promise`.
import t = require("@babel/types");
import { arrow, call, identifier, literal, typeOptions } from "../../ast.js";
import type { DeferredTarget } from "../generated.js";
import { quote } from "../../specifiers.js";
import { isIdentifierName } from "../../tree.js";

export const EAGER_MODE = ' webpackMode: "eager"';

function magicComment({ names }: DeferredTarget): string {
  const canNarrow = names?.every(isIdentifierName);
  return `${EAGER_MODE}${canNarrow ? `, webpackExports: ${JSON.stringify(names)}` : ""} `;
}

/** Its callee is a mere name, so that no other plugin takes it for an import call. */
export function eagerImportNode(target: DeferredTarget, comment?: string): t.Expression {
  const specifier = t.addComment(literal(target.specifier), "leading", magicComment(target));
  if (comment) t.addComment(specifier, "leading", comment);
  return arrow(call(identifier("import"), specifier, typeOptions(target.type)), "Promise");
}

export function eagerImportText(target: DeferredTarget): string {
  const options = target.type ? `, { with: { type: ${quote(target.type)} } }` : "";
  return `Promise => import(/*${magicComment(target)}*/ ${quote(target.specifier)}${options})`;
}
