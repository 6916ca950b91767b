import t = require("@babel/types");

function awaits(node: t.Node): boolean {
  if (node.type === "ForOfStatement") return node.await;
  return node.type === "AwaitExpression" || (node.type === "VariableDeclaration" && node.kind === "await using");
}

export function hasTopLevelAwait(program: t.Program): boolean {
  const pending: t.Node[] = [program];
  for (let node; (node = pending.pop());) {
    if (awaits(node)) return true;
    // A method's key and decorators are evaluated outside it.
    const keys = t.isFunction(node) ? ["key", "decorators"] : (t.VISITOR_KEYS[node.type] ?? []);
    for (const key of keys) {
      const child = (node as unknown as Record<string, t.Node | (t.Node | null)[] | undefined>)[key];
      for (const item of Array.isArray(child) ? child : [child]) if (item) pending.push(item);
    }
  }
  return false;
}
