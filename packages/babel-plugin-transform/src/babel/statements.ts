import type * as t from "@babel/types";
import type { SourceFile } from "./source-file.js";

/**
 * Adds top-level statements. Other plugins get to visit them, to lower their syntax.
 * They never visit a generated import, whose specifier is as it should be.
 */
export function insertStatements(
  { program, hasOtherVisitors }: SourceFile,
  index: number,
  statements: t.Statement[],
): void {
  if (statements.length === 0) return;
  const { body } = program.node;
  for (const statement of statements.concat(body.splice(index))) body.push(statement);
  if (!hasOtherVisitors) return;
  for (const path of program.get("body").slice(index, index + statements.length)) {
    if (path.isDeclaration()) program.scope.registerDeclaration(path);
    if (!path.isImportDeclaration()) program.requeue(path);
  }
}

/** Takes out top-level statements and keeps their comments, in one pass. Babel's `remove` takes one for each. */
export function removeStatements({ program }: SourceFile, removed: Set<t.Node>): void {
  const { body } = program.node;
  const comments = new Set<t.Comment>();
  const handOver = (next?: t.Statement): void => {
    const previous = body.at(-1);
    for (const comment of next?.leadingComments ?? []) comments.delete(comment);
    if (previous) previous.trailingComments = [...new Set([...(previous.trailingComments ?? []), ...comments])];
    else if (next) next.leadingComments = [...comments, ...(next.leadingComments ?? [])];
    comments.clear();
  };
  for (const node of body.splice(0)) {
    if (removed.has(node)) {
      for (const comment of [...(node.leadingComments ?? []), ...(node.trailingComments ?? [])]) comments.add(comment);
    } else {
      if (comments.size > 0) handOver(node);
      body.push(node);
    }
  }
  if (comments.size > 0) handOver();
}
