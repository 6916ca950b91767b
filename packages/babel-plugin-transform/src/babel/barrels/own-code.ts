// Whoever goes past a barrel runs a copy of it that has no re-exports. Its own code must still run only once, and
// so goes in a function, which the runtime calls for whichever of the two comes first.
import t = require("@babel/types");
import { isAboutTypes, namesSetBy } from "../../syntax/mentions.js";
import { isRequest, isValue } from "../../syntax/requests.js";
import {
  arrow,
  call,
  declare,
  exportName,
  getter,
  identifier,
  importMeta,
  importNamespace,
  literal,
  member,
} from "../ast.js";
import type { SourceFile } from "../source-file.js";
import { unwrapExport } from "../unwrap-export.js";

/** The runtime reads a barrel's declarations as far as this. */
const OWN_CODE_MARKER = "phase-imports: own code";

export function separateOwnCode(sourceFile: SourceFile): void {
  const { scope, node: program } = sourceFile.program;
  const requests = program.body.filter((node) => isRequest(node));
  const imported = new Set(requests.flatMap(namesSetBy));
  const isCode = (node: t.Statement): boolean =>
    !isRequest(node) && isValue(node) && !isAboutTypes((node as t.ExportNamedDeclaration).declaration ?? node);
  const unwrapped = program.body.filter(isCode).map((node) => unwrapExport(node, scope));
  const code = unwrapped.flatMap(({ statement }) => statement ?? []);
  const exports = unwrapped.flatMap(({ names }) => names);
  const runtime = scope.generateUid("barrel");
  const publish = scope.generateUid("publish");
  const own = scope.generateUid("own");
  const getters = exports.map(([exported, local]) => getter(exported, identifier(local)));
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
    t.expressionStatement(literal(OWN_CODE_MARKER)),
    declare("const", own, call(member(runtime, "ownCode"), importMeta(), arrow(body, publish))),
    ...copies
      .filter(({ local }) => !imported.has(local))
      .map(({ exported, local }) =>
        declare("const", local, t.memberExpression(identifier(own), literal(exported), true)),
      ),
    t.exportNamedDeclaration(
      null,
      copies.map(({ exported, local }) => t.exportSpecifier(identifier(local), exportName(exported))),
    ),
  ];
}
