import t = require("@babel/types");

/** `jest.mock(…)`, alone or in a chain. */
function isMockCall(node: t.Node): boolean {
  if (!t.isCallExpression(node) || !t.isMemberExpression(node.callee)) return false;
  return t.isIdentifier(node.callee.property, { name: "mock" }) || isMockCall(node.callee.object);
}

function isReachedFromOutside(statement: t.Statement): boolean {
  if (t.isExpressionStatement(statement)) return isMockCall(statement.expression);
  if (!t.isExportNamedDeclaration(statement) && !t.isExportDefaultDeclaration(statement)) return false;
  return !statement.declaration || t.isFunctionDeclaration(statement.declaration);
}

/**
 * The statements whose code can run while the file's imports are still being evaluated: exported functions,
 * which a cycle can call; Jest's mocks, which are hoisted; and the functions that those name.
 */
export function earlyStatements(body: t.Statement[]): Set<t.Statement> {
  const early = new Set(body.filter(isReachedFromOutside));
  const functions = new Map(body.filter((node) => t.isFunctionDeclaration(node)).map((node) => [node.id?.name, node]));
  if (functions.size === 0) return early;
  for (const statement of early) {
    t.traverseFast(statement, (node) => {
      const named = (t.isIdentifier(node) || t.isJSXIdentifier(node)) && functions.get(node.name);
      if (named) early.add(named);
    });
  }
  return early;
}
