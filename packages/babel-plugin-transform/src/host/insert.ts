import type * as t from "@babel/types";
import type { Unit } from "../unit.js";

/**
 * Adds top-level statements. Other plugins get to visit them, to lower their syntax.
 * They never visit a generated import, whose specifier is as it should be.
 */
export function insertStatements({ program, hasOtherVisitors }: Unit, index: number, statements: t.Statement[]): void {
  if (statements.length === 0) return;
  program.node.body.splice(index, 0, ...statements);
  if (!hasOtherVisitors) return;
  for (const path of program.get("body").slice(index, index + statements.length)) {
    if (path.isDeclaration()) program.scope.registerDeclaration(path);
    if (!path.isImportDeclaration()) program.requeue(path);
  }
}
