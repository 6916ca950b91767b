import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import {
  byOptionOf,
  importedName,
  isRequest,
  readRequest,
  type RequestNode,
  type StaticRequest,
} from "../analysis/requests.js";
import { declare, member } from "../ast.js";
import { nameOf } from "../tree.js";

/** A null name stands for the request's namespace or source. */
export interface ImportEntry {
  request: number;
  name: string | null;
}

/** ECMA-262's ParseModule: the module's imports and exports, and its code without them. */
export interface ModuleTables {
  requests: StaticRequest[];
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

function readRequestDeclaration(path: NodePath<RequestNode>, tables: ModuleTables, indexes: Map<string, number>): void {
  const found = readRequest(path);
  const key = JSON.stringify([found.specifier, found.phase, found.type, !!byOptionOf(path.node)]);
  const request = indexes.get(key) ?? tables.requests.push(found) - 1;
  indexes.set(key, request);

  const { node } = path;
  if (t.isExportAllDeclaration(node)) {
    tables.stars.push(request);
  } else if (t.isImportDeclaration(node)) {
    for (const specifier of node.specifiers)
      tables.imports.set(specifier.local.name, { request, name: importedName(specifier, node) });
  } else {
    for (const specifier of node.specifiers)
      tables.indirectExports.set(nameOf(specifier.exported), { request, name: importedName(specifier, node) });
  }
}

function unwrapDefault(path: NodePath<t.ExportDefaultDeclaration>, tables: ModuleTables): t.Statement {
  const { declaration } = path.node;
  const isDeclaration = t.isFunctionDeclaration(declaration) || t.isClassDeclaration(declaration);
  const name = (isDeclaration && declaration.id?.name) || path.scope.generateUid("default");
  tables.localExports.set("default", name);
  if (isDeclaration && declaration.id) return declaration;

  if (t.isFunctionDeclaration(declaration)) {
    tables.anonymousDefault = name;
    return Object.assign(declaration, { id: t.identifier(name) });
  }
  const value = t.isClassDeclaration(declaration) ? t.toExpression(declaration) : (declaration as t.Expression);
  const isAnonymous = (t.isFunction(value) || t.isClass(value)) && !(value as { id?: unknown }).id;
  // As a property's value it is named "default", at the same moment as it would be natively.
  const named = member(t.objectExpression([t.objectProperty(t.identifier("default"), value)]), "default");
  return declare("const", name, isAnonymous ? named : value);
}

function unwrapNamed({ node }: NodePath<t.ExportNamedDeclaration>, tables: ModuleTables): t.Statement | undefined {
  for (const specifier of node.specifiers) {
    if (t.isExportSpecifier(specifier)) tables.localExports.set(nameOf(specifier.exported), specifier.local.name);
  }
  if (!node.declaration) return undefined;
  for (const name of Object.keys(t.getOuterBindingIdentifiers(node.declaration))) tables.localExports.set(name, name);
  return node.declaration;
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
export function extractTables(program: NodePath<t.Program>): ModuleTables {
  const tables: ModuleTables = {
    requests: [],
    imports: new Map(),
    localExports: new Map(),
    indirectExports: new Map(),
    stars: [],
    comments: [],
  };
  const indexes = new Map<string, number>();
  const body: t.Statement[] = [];

  for (const path of program.get("body")) {
    assertNoTypes(path);
    let statement: t.Statement | undefined = path.node;
    if (isRequest(path.node)) statement = void readRequestDeclaration(path as NodePath<RequestNode>, tables, indexes);
    else if (path.isExportDefaultDeclaration()) statement = unwrapDefault(path, tables);
    else if (path.isExportNamedDeclaration()) statement = unwrapNamed(path, tables);
    if (statement) body.push(statement === path.node ? statement : t.inheritsComments(statement, path.node));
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
