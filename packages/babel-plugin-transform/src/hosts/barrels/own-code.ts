// Whoever goes past a barrel runs a copy of it that has no re-exports. Its own code must still run only once, and
// so goes in a function, which the runtime calls for whichever of the two comes first.
import t = require("@babel/types");
import { isAboutTypes, namesSetBy } from "../../analysis/mentions.js";
import { isExportList } from "../../analysis/reexports.js";
import { isRequest, isValue } from "../../analysis/requests.js";
import { arrow, call, declare, identifier, importMeta, importNamespace, literal, member, object } from "../../ast.js";
import type { SourceFile } from "../../source-file.js";
import { nameOf } from "../../tree.js";

/** The runtime reads a barrel's declarations as far as this. */
const MARKER = "phase-imports: own code";

export function separateOwnCode(sourceFile: SourceFile): void {
  const { scope, node: program } = sourceFile.program;
  const requests = program.body.filter((node) => isRequest(node));
  const imported = new Set(requests.flatMap(namesSetBy));
  const exports: [exported: t.Identifier | t.StringLiteral, local: string][] = [];

  function withoutExport(node: t.Statement): t.Statement[] {
    if (isRequest(node) || !isValue(node) || isAboutTypes((node as t.ExportNamedDeclaration).declaration ?? node))
      return [];
    if (isExportList(node)) {
      for (const { exported, local } of node.specifiers.filter(isValue) as t.ExportSpecifier[])
        exports.push([exported, local.name]);
      return [];
    }
    if (!t.isExportNamedDeclaration(node) && !t.isExportDefaultDeclaration(node)) return [node];
    const declaration = t.inheritsComments(node.declaration as t.Statement, node);
    const names = t.isDeclaration(declaration) && (declaration as t.Class).id !== null ? namesSetBy(declaration) : [];
    const isDefault = t.isExportDefaultDeclaration(node);
    for (const name of names) exports.push([identifier(isDefault ? "default" : name), name]);
    if (!isDefault || names.length > 0) return [declaration];
    const name = scope.generateUid("default");
    exports.push([identifier("default"), name]);
    // As a property's value, a function or a class is named "default".
    const holder = object({ default: t.toExpression(declaration as t.FunctionDeclaration) }) as t.Expression;
    return [declare("const", name, member(holder, "default"))];
  }

  const code = program.body.flatMap(withoutExport);
  const [runtime, publish, own] = ["barrel", "publish", "own"].map((hint) => scope.generateUid(hint)) as [
    string,
    string,
    string,
  ];
  const getters = exports.map(([exported, local]) =>
    t.objectMethod("get", t.cloneNode(exported), [], t.blockStatement([t.returnStatement(identifier(local))])),
  );
  const body = t.blockStatement([
    t.expressionStatement(call(identifier(publish), t.objectExpression(getters))),
    ...code,
  ]);
  // An import is passed on as it is, and so stays live. No function assigns to any of the others.
  const copies = exports.map(([exported, local]) => ({
    exported,
    local: imported.has(local) ? local : scope.generateUid(local),
  }));
  program.body = [
    importNamespace(runtime, sourceFile.runtimeSpecifier("v3/node")),
    ...requests,
    t.expressionStatement(literal(MARKER)),
    declare("const", own, call(member(runtime, "ownCode"), importMeta(), arrow(body, publish))),
    ...copies
      .filter(({ local }) => !imported.has(local))
      .map(({ exported, local }) =>
        declare("const", local, t.memberExpression(identifier(own), literal(nameOf(exported)), true)),
      ),
    t.exportNamedDeclaration(
      null,
      copies.map(({ exported, local }) => t.exportSpecifier(identifier(local), exported)),
    ),
  ];
}
