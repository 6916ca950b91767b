import t = require("@babel/types");
import { childrenOf } from "../ast.js";

function awaits(node: t.Node): boolean {
  if (node.type === "ForOfStatement") return node.await;
  return node.type === "AwaitExpression" || (node.type === "VariableDeclaration" && node.kind === "await using");
}

export function hasTopLevelAwait(program: t.Program): boolean {
  const pending: t.Node[] = [program];
  for (let node; (node = pending.pop());) {
    if (awaits(node)) return true;
    // A method's key and decorators are evaluated outside it.
    for (const child of childrenOf(node, t.isFunction(node) ? ["key", "decorators"] : undefined)) pending.push(child);
  }
  return false;
}
