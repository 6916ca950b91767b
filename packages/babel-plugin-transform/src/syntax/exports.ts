import type * as t from "@babel/types";
import { lex } from "./parse.js";
import { importedName, isValue } from "./requests.js";
import { babelTypes, childrenOf, is, isClass, nameOf } from "./tree.js";

export interface FileExports {
  /** By export name: the local name, or with `from` the imported one, which is null for a namespace. */
  names: Map<string, { name: string | null; from?: string }>;
  stars: string[];
  /** A top-level function may reach other exports through `this`. */
  usesThis: boolean;
}

const isType = (node: t.Node): boolean => /^TS(Interface|TypeAlias)Declaration$/.test(node.type);

function hasFunctionUsingThis(program: t.Program): boolean {
  const pending: [node: t.Node, depth: number][] = [[program, 0]];
  for (const [node, depth] of pending) {
    if (is("ThisExpression", node) && depth === 1) return true;
    const inner = is("FunctionDeclaration", node) || is("FunctionExpression", node) ? depth + 1 : depth;
    if (inner > 1 || isClass(node) || is("ObjectMethod", node)) continue;
    for (const child of childrenOf(node)) pending.push([child, inner]);
  }
  return false;
}

export function exportsIn(program: t.Program): FileExports {
  const { body } = program;
  const found: FileExports = { names: new Map(), stars: [], usesThis: hasFunctionUsingThis(program) };
  const imports: FileExports["names"] = new Map();
  const types = new Set<string>();
  for (const node of body) {
    if (isType(node)) types.add((node as t.TSTypeAliasDeclaration).id.name);
    if (!is("ImportDeclaration", node)) continue;
    for (const specifier of node.specifiers) {
      if (!isValue(node) || !isValue(specifier)) types.add(specifier.local.name);
      else imports.set(specifier.local.name, { name: importedName(specifier, node), from: node.source.value });
    }
  }
  const values = new Set(
    body
      .filter((node) => !isType(node) && !is("ImportDeclaration", node))
      .flatMap((node) => Object.keys(babelTypes().getOuterBindingIdentifiers(node))),
  );

  for (const node of body) {
    if (is("ExportDefaultDeclaration", node))
      found.names.set("default", {
        name: (node.declaration as t.Function & { id?: t.Identifier }).id?.name ?? "default",
      });
    if (is("ExportAllDeclaration", node) && isValue(node)) found.stars.push(node.source.value);
    if (!is("ExportNamedDeclaration", node) || !isValue(node)) continue;

    const { declaration, source } = node;
    const id = declaration && "id" in declaration ? declaration.id : undefined;
    const declared = is("Identifier", id)
      ? [id.name]
      : Object.keys(declaration ? babelTypes().getOuterBindingIdentifiers(declaration) : {});
    for (const name of declared) found.names.set(name, { name });
    for (const specifier of node.specifiers) {
      const name = importedName(specifier, node);
      const isOnlyType = !isValue(specifier) || (!source && name !== null && types.has(name) && !values.has(name));
      if (!isOnlyType)
        found.names.set(
          nameOf(specifier.exported),
          source ? { name, from: source.value } : (imports.get(name ?? "") ?? { name }),
        );
    }
  }
  return found;
}

export function lexedExports(text: string): FileExports {
  const found: FileExports = { names: new Map(), stars: [], usesThis: /\bthis\b/.test(text) };
  for (const entry of lex(text)?.[1] ?? []) {
    if (entry.typeOnly) continue;
    if (entry.type === "reexport-all") found.stars.push(entry.from);
    else if (entry.type === "reexport") found.names.set(entry.name, { name: entry.importName, from: entry.from });
    else found.names.set(entry.name, { name: entry.localName ?? entry.name });
  }
  return found;
}
