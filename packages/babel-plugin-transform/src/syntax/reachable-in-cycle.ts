import type * as t from "@babel/types";
import { forEachNode, is, isName } from "./tree.js";

/** `jest.mock(…)`, alone or in a chain. */
function isMockCall(node: t.Node): boolean {
  if (!is("CallExpression", node) || !is("MemberExpression", node.callee)) return false;
  return isName("mock", node.callee.property) || isMockCall(node.callee.object);
}

function isReachedFromOutside(statement: t.Statement): boolean {
  if (is("ExpressionStatement", statement)) return isMockCall(statement.expression);
  if (!is("ExportNamedDeclaration", statement) && !is("ExportDefaultDeclaration", statement)) return false;
  return !statement.declaration || is("FunctionDeclaration", statement.declaration);
}

/**
 * The statements whose code can run while the file's imports are still being evaluated: exported functions,
 * which a cycle can call; Jest's mocks, which are hoisted; and the functions that those name.
 */
export function statementsReachableInCycle(body: t.Statement[]): Set<t.Statement> {
  const reachable = new Set(body.filter(isReachedFromOutside));
  const functions = new Map(
    body.filter((node) => is("FunctionDeclaration", node)).map((node) => [node.id?.name, node]),
  );
  if (functions.size === 0) return reachable;
  for (const statement of reachable) {
    forEachNode(statement, (node) => {
      const named = (is("Identifier", node) || is("JSXIdentifier", node)) && functions.get(node.name);
      if (named) reachable.add(named);
    });
  }
  return reachable;
}
