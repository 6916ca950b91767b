import type * as t from "@babel/types";
import type { Unit } from "../unit.js";

/** Plugins that have nothing to do in generated statements, or find them without being told. */
const INDIFFERENT = /^(@phase-imports\/|syntax-|transform-modules-commonjs$)/;

/** Adds top-level statements. Other plugins get to visit them, to lower their syntax, unless none could care. */
export function insertStatements({ program, pluginNames }: Unit, index: number, statements: t.Statement[]): void {
  if (statements.length === 0) return;
  if (pluginNames.every((name) => INDIFFERENT.test(name))) {
    program.node.body.splice(index, 0, ...statements);
    return;
  }
  const next = program.get("body")[index];
  const inserted = next ? next.insertBefore(statements) : program.pushContainer("body", statements);
  for (const path of inserted) if (path.isDeclaration()) program.scope.registerDeclaration(path);
}
