import type * as t from "@babel/types";
import { childrenOf, isFunction } from "./tree.js";

function awaits(node: t.Node): boolean {
  if (node.type === "ForOfStatement") return node.await;
  return node.type === "AwaitExpression" || (node.type === "VariableDeclaration" && node.kind === "await using");
}

/** The first one in the text. */
export function findTopLevelAwait(program: t.Program): t.Node | undefined {
  const pending: t.Node[] = [program];
  for (let node; (node = pending.pop());) {
    if (awaits(node)) return node;
    // A method's key and decorators are evaluated outside it.
    const children = childrenOf(node, isFunction(node) ? ["key", "decorators"] : undefined);
    for (const child of children.reverse()) pending.push(child);
  }
  return undefined;
}
