// `import()` in "eager" mode is an ordinary import in all but its moment: the same chunk, conditions, rules and tree
// shaking. It compiles to `Promise.resolve().then(() => require(id))`, which is synchronous with the runtime's `Promise`.
// Only generated modules have one, since no loader runs on those that could rename the parameter or drop the comment.
import { quote } from "../../specifiers.js";
import { isIdentifierName } from "../../syntax/tree.js";
import type { DeferredTarget } from "../../plan/generated.js";

export function eagerImportText({ specifier, type, names }: DeferredTarget): string {
  const exports = names?.every(isIdentifierName) ? `, webpackExports: ${JSON.stringify(names)}` : "";
  const options = type ? `, { with: { type: ${quote(type)} } }` : "";
  return `Promise => import(/* webpackMode: "eager"${exports} */ ${quote(specifier)}${options})`;
}
