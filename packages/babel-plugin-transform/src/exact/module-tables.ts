import type { NodePath } from "@babel/core";
import { importedName, isRequest, readRequest, type RequestNode, type StaticRequest } from "../syntax/requests.js";
import { nameOf } from "../syntax/tree.js";
import { uniqueName } from "../babel/names.js";
import { unwrapExport } from "../babel/unwrap-export.js";
import { getOrCreate } from "../memo.js";
import t = require("@babel/types");

/** The `defer` option defers only the request. The import keeps its bindings, which the linker connects as ever. */
export type ModuleRequest = StaticRequest & { byOption: boolean };

/** A null name stands for the request's namespace or source. */
export interface ImportEntry {
  request: number;
  name: string | null;
}

/** ECMA-262's ParseModule: the module's imports and exports, and its code without them. */
export interface ModuleTables {
  requests: ModuleRequest[];
  /** Equal requests share an index. */
  requestIndexes: Map<string, number>;
  /** By local name. */
  imports: Map<string, ImportEntry>;
  /** From export name to local name. */
  localExports: Map<string, string>;
  indirectExports: Map<string, ImportEntry>;
  stars: number[];
  /** The local name given to `export default function () {}`. */
  anonymousDefault?: string;
  /** Those of the statements that are gone, such as a licence. */
  comments: t.Comment[];
}

function assertNoTypes(path: NodePath): void {
  const node = path.node as { type: string; importKind?: string; exportKind?: string; declaration?: t.Node };
  if (node.importKind === "type" || node.exportKind === "type" || /^TS/.test((node.declaration ?? node).type)) {
    throw path.buildCodeFrameError(
      "Exact mode needs the types removed in the same Babel run. Add @babel/preset-typescript.",
    );
  }
}

function readRequestDeclaration(path: NodePath<RequestNode>, byOption: boolean, tables: ModuleTables): void {
  const found: ModuleRequest = { ...readRequest(path.node, (...args) => path.hub.buildError(...args)), byOption };
  if (byOption) found.phase = "defer";
  const key = JSON.stringify([found.specifier, found.phase, found.type, byOption]);
  const request = getOrCreate(tables.requestIndexes, key, () => tables.requests.push(found) - 1);

  const { node } = path;
  if (t.isExportAllDeclaration(node)) {
    tables.stars.push(request);
  } else if (t.isImportDeclaration(node)) {
    for (const specifier of node.specifiers)
      tables.imports.set(specifier.local.name, { request, name: importedName(specifier, node) });
    // record.ts has the first read of each binding evaluate the module through this.
    if (byOption) tables.imports.set(uniqueName(path.scope, "deferred"), { request, name: null });
  } else {
    for (const specifier of node.specifiers)
      tables.indirectExports.set(nameOf(specifier.exported), { request, name: importedName(specifier, node) });
  }
}

function readLocalExports({ node, scope }: NodePath<t.Statement>, tables: ModuleTables): t.Statement | undefined {
  // It must be hoisted, so it gets a name here, and its true one from the linker.
  if (t.isExportDefaultDeclaration(node) && t.isFunctionDeclaration(node.declaration) && !node.declaration.id)
    node.declaration.id = t.identifier((tables.anonymousDefault = scope.generateUid("default")));
  const { statement, names } = unwrapExport(node, scope);
  for (const [exported, local] of names) tables.localExports.set(exported, local);
  return statement;
}

/** Not those that also lead the next statement, which they may annotate. */
function commentsOf(path: NodePath): t.Comment[] {
  const ofNext = new Set((path.container as t.Node[])[(path.key as number) + 1]?.leadingComments);
  const comments: t.Comment[][] = [];
  t.traverseFast(path.node, ({ leadingComments, innerComments, trailingComments }) => {
    comments.push(leadingComments ?? [], innerComments ?? [], trailingComments ?? []);
  });
  return comments.flat().filter((comment) => !ofNext.has(comment));
}

/** Takes the import and export syntax out of the program, and returns what it said. */
export function extractTables(program: NodePath<t.Program>, byOption?: Set<t.Node>): ModuleTables {
  const tables: ModuleTables = {
    requests: [],
    requestIndexes: new Map(),
    imports: new Map(),
    localExports: new Map(),
    indirectExports: new Map(),
    stars: [],
    comments: [],
  };
  const body: t.Statement[] = [];

  for (const path of program.get("body")) {
    assertNoTypes(path);
    const statement = isRequest(path.node)
      ? void readRequestDeclaration(path as NodePath<RequestNode>, !!byOption?.has(path.node), tables)
      : readLocalExports(path, tables);
    if (statement) body.push(statement);
    else for (const comment of commentsOf(path)) tables.comments.push(comment);
  }
  program.node.body = body;

  for (const [exportName, localName] of tables.localExports) {
    const imported = tables.imports.get(localName);
    if (!imported) continue;
    tables.indirectExports.set(exportName, imported);
    tables.localExports.delete(exportName);
  }
  return tables;
}
