// When a file needs each module that it imports. Names are compared as text, so a shadowed one counts too.
import type * as t from "@babel/types";
import { runsOnCall } from "../analysis/references.js";
import { isRequest } from "../analysis/requests.js";
import { isTypeScript } from "../specifiers.js";
import { babelTypes, childrenOf, is, keysOf } from "../tree.js";
import { cachedByFile, readText } from "./disk.js";
import { parseLeniently } from "./parse.js";

/** From the least need to the most. "types" is an import that TypeScript drops, and "star" an `export *`. */
const USES = ["types", "later", "star", "load"] as const;
export type ImportUse = (typeof USES)[number];

function isAboutTypes(node: t.Node): boolean {
  return (
    babelTypes().isTSType(node) ||
    is("TSInterfaceDeclaration", node) ||
    is("TSTypeAliasDeclaration", node) ||
    (is("ExportNamedDeclaration", node) && node.exportKind === "type")
  );
}

const isCall = ({ type }: t.Node): boolean =>
  /^((Optional)?CallExpression|NewExpression|TaggedTemplateExpression|Decorator|JSXElement)$/.test(type);

/** The parts that are code. The name of a property is none. */
function codeKeysOf(node: t.Node): readonly string[] {
  const keys = isAboutTypes(node) ? [] : keysOf(node);
  return (node as t.MemberExpression).computed ? keys : keys.filter((key) => key !== "property" && key !== "key");
}

function namesIn(roots: t.Node[]): Set<string> {
  const names = new Set<string>();
  const pending = [...roots];
  for (let node; (node = pending.pop());) {
    if (is("Identifier", node) || is("JSXIdentifier", node)) names.add(node.name);
    for (const child of childrenOf(node, codeKeysOf(node))) pending.push(child);
  }
  return names;
}

/** The top-level names whose value a statement declares, or adds to. */
function namesSetBy(statement: t.Statement): string[] {
  const node =
    is("ExportNamedDeclaration", statement) || is("ExportDefaultDeclaration", statement)
      ? statement.declaration
      : statement;
  if (is("ExpressionStatement", node) && is("AssignmentExpression", node.expression))
    return [...namesIn([node.expression.left])];
  return node ? Object.keys(babelTypes().getOuterBindingIdentifiers(node)) : [];
}

/** The names that the top level reads. Whatever a call is made of may be called, and so may all that it names. */
function namesAtLoad(statements: t.Statement[]): Set<string> {
  const read: t.Node[] = [];
  const calls: t.Node[] = [];
  const pending: t.Node[] = [...statements];
  for (let node; (node = pending.pop());) {
    if (isCall(node)) calls.push(node);
    else if (is("Identifier", node)) read.push(node);
    else if (!is("ExportSpecifier", node)) {
      const keys = codeKeysOf(node).filter((key) => !runsOnCall(node, key));
      for (const child of childrenOf(node, keys)) pending.push(child);
    }
  }

  const setters = new Map<string, t.Statement[]>();
  for (const statement of statements)
    for (const name of namesSetBy(statement)) (setters.get(name) ?? setters.set(name, []).get(name))?.push(statement);

  const called = namesIn(calls);
  const reached = new Set<t.Statement>();
  for (const name of called) {
    const fresh = setters.get(name)?.filter((statement) => !reached.has(statement) && reached.add(statement));
    for (const next of namesIn(fresh ?? [])) called.add(next);
  }
  return new Set([...called, ...namesIn(read)]);
}

const usesIn = cachedByFile((path): Map<string, ImportUse> => {
  const uses = new Map<string, ImportUse>();
  const body = parseLeniently(readText(path) ?? "", path)?.program.body ?? [];
  const code = body.filter((node) => !isRequest(node));
  const [used, atLoad] = [namesIn(code), namesAtLoad(code)];
  const useOf = (node: t.Node): ImportUse => {
    if (is("ExportAllDeclaration", node)) return "star";
    const names = is("ImportDeclaration", node) ? node.specifiers.map(({ local }) => local.name) : [];
    if (names.some((name) => atLoad.has(name))) return "load";
    return isTypeScript(path) && names.length > 0 && !names.some((name) => used.has(name)) ? "types" : "later";
  };
  for (const node of body.filter(isRequest)) {
    const use = useOf(node);
    if (USES.indexOf(use) >= USES.indexOf(uses.get(node.source.value) ?? "types")) uses.set(node.source.value, use);
  }
  return uses;
});

/** Gives the use of each of a file's imports. Where it cannot be parsed, that is the greatest. */
export function importUsesOf(path: string): (specifier: string) => ImportUse {
  const uses = usesIn(path);
  return (specifier) => uses?.get(specifier) ?? "load";
}

/** Whether TypeScript's rule would drop the file's import, because no code uses what it binds. */
export function mayBeDropped(path: string, specifier: string): boolean {
  return isTypeScript(path) && importUsesOf(path)(specifier) === "types";
}
