// What makes a file a barrel: the declarations that only pass on another module's exports.
import type * as t from "@babel/types";
import { is, nameOf } from "./tree.js";
import { isAboutTypes, namesIn, namesSetBy, namesSetLater } from "./mentions.js";
import { importedName, isRequest, isValue, phaseOf, type RequestNode } from "./requests.js";
import { getOrCreate } from "../memo.js";

export interface Reexport {
  specifier: string;
  /** By exported name: the imported one, or null for the namespace. Undefined for `export *`. */
  names: Map<string, string | null> | undefined;
}

export interface DeclaredReexport extends Reexport {
  node: RequestNode;
}

export const isExportList = (node: t.Node): node is t.ExportNamedDeclaration =>
  is("ExportNamedDeclaration", node) && !node.source && !node.declaration;

/** By local name, the names that `export { … }` gives it. */
function listedExports(body: t.Statement[]): Map<string, string[]> {
  const listed = new Map<string, string[]>();
  for (const list of body.filter(isExportList).filter(isValue))
    for (const { local, exported } of list.specifiers.filter(isValue) as t.ExportSpecifier[])
      getOrCreate(listed, local.name, () => []).push(nameOf(exported));
  return listed;
}

/** That includes an import whose names are exported, and used in no other way. */
export function findReexports({ body }: t.Program): DeclaredReexport[] {
  const listed = listedExports(body);
  let inCode: Set<string> | undefined;
  const isOnlyExported = ({ specifiers }: t.ImportDeclaration): boolean => {
    const names = specifiers.map(({ local }) => local.name);
    if (!names.some((name) => listed.has(name))) return false;
    inCode ??= namesIn(body.filter((node) => !isRequest(node) && !isExportList(node)));
    return ![...names, "eval"].some((name) => inCode?.has(name));
  };

  return body.filter(isRequest).flatMap((node): DeclaredReexport[] => {
    const specifier = node.source.value;
    if (!isValue(node) || phaseOf(node) !== "evaluation") return [];
    if (is("ExportAllDeclaration", node)) return [{ node, specifier, names: undefined }];
    if (is("ImportDeclaration", node) && !isOnlyExported(node)) return [];
    const names = new Map<string, string | null>();
    for (const each of node.specifiers) {
      const exported = "exported" in each ? [nameOf(each.exported)] : (listed.get(each.local.name) ?? []);
      if (isValue(each)) for (const name of exported) names.set(name, importedName(each, node));
    }
    return names.size > 0 ? [{ node, specifier, names }] : [];
  });
}

/** The statements that do more than import and export names. */
export const ownCodeOf = ({ body }: t.Program): t.Statement[] =>
  body.filter((node) => {
    const inner = is("ExportNamedDeclaration", node) ? (node.declaration ?? node) : node;
    return !isRequest(node) && !isExportList(node) && !isAboutTypes(inner) && !is("EmptyStatement", node);
  });

/** The local name of an export that a function can change. */
function findChangingExport(program: t.Program): string | undefined {
  const declared = program.body.filter(({ type }) => type.startsWith("Export")).flatMap(namesSetBy);
  const setLater = namesSetLater(program);
  return [...declared, ...listedExports(program.body).keys()].find((name) => setLater.has(name));
}

export interface Barrel {
  reexports: Reexport[];
  /** The specifiers that it imports for itself. */
  ordinary: Set<string>;
  hasOwnCode: boolean;
  changingExport: string | undefined;
}

/** Undefined if the module re-exports nothing. */
export function barrelIn(program: t.Program): Barrel | undefined {
  const declared = findReexports(program);
  if (declared.length === 0) return undefined;
  const nodes = new Set<unknown>(declared.map(({ node }) => node));
  const requests = program.body.filter(isRequest).filter((node) => !nodes.has(node));
  return {
    reexports: declared.map(({ specifier, names }) => ({ specifier, names })),
    ordinary: new Set(requests.map(({ source }) => source.value)),
    hasOwnCode: ownCodeOf(program).length > 0,
    changingExport: findChangingExport(program),
  };
}
