import t = require("@babel/types");
import { childrenOf } from "../ast.js";
import { isTypeScript } from "../specifiers.js";
import { cachedByFile, readText } from "./disk.js";
import { parseLeniently } from "./parse.js";

function isAboutTypes(node: t.Node): boolean {
  return (
    t.isTSType(node) ||
    t.isTSInterfaceDeclaration(node) ||
    t.isTSTypeAliasDeclaration(node) ||
    (t.isExportNamedDeclaration(node) && node.exportKind === "type")
  );
}

function namesInCode(program: t.Program): Set<string> {
  const names = new Set<string>();
  const pending: t.Node[] = program.body.filter((node) => !t.isImportDeclaration(node));
  for (let node; (node = pending.pop());) {
    if (t.isIdentifier(node) || t.isJSXIdentifier(node)) names.add(node.name);
    if (!isAboutTypes(node)) for (const child of childrenOf(node)) pending.push(child);
  }
  return names;
}

const typeImportsOf = cachedByFile((path): Set<string> => {
  const program = parseLeniently(readText(path) ?? "", path)?.program;
  if (!program) return new Set();
  const used = namesInCode(program);
  const dropped = new Set<string>();
  const kept = new Set<string>();
  for (const node of program.body) {
    if (!t.isImportOrExportDeclaration(node) || !("source" in node) || !node.source) continue;
    const names = t.isImportDeclaration(node) ? node.specifiers.map(({ local }) => local.name) : [];
    (names.length > 0 && !names.some((name) => used.has(name)) ? dropped : kept).add(node.source.value);
  }
  return new Set([...dropped].filter((specifier) => !kept.has(specifier)));
});

/** Whether TypeScript's rule would drop the file's import, because no code uses what it binds. */
export function mayBeDropped(path: string, specifier: string): boolean {
  return isTypeScript(path) && !!typeImportsOf(path)?.has(specifier);
}
