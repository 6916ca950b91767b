import generate from "@babel/generator";
import { parse } from "@babel/parser";
import traverse, { type NodePath } from "@babel/traverse";
import t = require("@babel/types");
import { mayStartSource } from "../syntax/import-calls.js";
import { arrow, at, call, identifier, member } from "../babel/ast.js";
import { extractTables } from "./module-tables.js";
import { buildRecord, outerStatements } from "./record.js";
import { rewriteBody } from "./rewrite-body.js";
import { rewriteCalls, rewriteImportCall } from "./rewrite-calls.js";

function parseModule(text: string, id: string): t.File {
  try {
    return parse(text, {
      sourceType: "module",
      plugins: ["deferredImportEvaluation", "sourcePhaseImports", "explicitResourceManagement"],
    });
  } catch (error) {
    throw new SyntaxError(`Cannot parse the created source ${id}: ${(error as Error).message}`, { cause: error });
  }
}

function toRecord(program: NodePath<t.Program>, id: string): t.Expression {
  const context = program.scope.generateUid("module");
  rewriteCalls(program, (importCall) => rewriteImportCall(importCall, { context: () => identifier(context) }));
  program.traverse({
    NewExpression(path) {
      if (!mayStartSource(path)) return;
      const { callee, arguments: args } = path.node;
      path.replaceWith(at(call(member(context, "newWorker"), ...([callee, ...args] as t.Expression[])), path.node));
    },
    MetaProperty(path) {
      if (path.node.meta.name === "import") path.replaceWith(member(context, "meta"));
    },
  });
  const tables = extractTables(program);
  const names = rewriteBody(program, tables, context);
  const record = buildRecord(program, { id, tables, names, context });
  return call(arrow(t.blockStatement([...outerStatements(names), t.returnStatement(record)])));
}

/** Compiles a module's text to a script whose value is its record. Lines stay where they were, for stack traces. */
export function compileText(text: string, id: string): string {
  let record: t.Expression = t.nullLiteral();
  const hub = {
    buildError: (node: t.Node, message: string, Type: ErrorConstructor) =>
      new Type(`${id}:${node.loc?.start.line}: ${message}`),
  };
  traverse(parseModule(text, id), {
    Program(program) {
      Object.assign(program, { hub });
      record = toRecord(program, id);
      program.stop();
    },
  });
  const { code } = generate(record, { retainLines: true, comments: false });
  return `"use strict"; ${code}\n//# sourceURL=${id.replace(/[\s"']/g, encodeURIComponent).replaceAll("'", "%27")}`;
}
