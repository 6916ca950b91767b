// When a file needs each module that it imports.
import type * as t from "@babel/types";
import { namesAtLoad, namesIn } from "../syntax/mentions.js";
import { isExportList } from "../syntax/reexports.js";
import { attributesOf, importedName, isRequest } from "../syntax/requests.js";
import { isTypeScript } from "../specifiers.js";
import { is } from "../syntax/tree.js";
import { cachedByFile, readText } from "./disk.js";
import { parseLeniently } from "../syntax/parse.js";

/** From the least need to the most. "types" is an import that TypeScript drops, and "star" an `export *`. */
const USES = ["types", "later", "star", "load"] as const;

export interface ImportUse {
  need: (typeof USES)[number];
  /** The exports that the top level reads. Null is the namespace. */
  atLoad: (string | null)[];
  /** It is only imported by name, and each use of those could be a read of a property. */
  isPlain: boolean;
}

const usesIn = cachedByFile((path): Map<string, ImportUse> => {
  const uses = new Map<string, ImportUse>();
  const body = parseLeniently(readText(path) ?? "", path)?.program.body ?? [];
  const code = body.filter((node) => !isRequest(node));
  const [used, atLoad, exported] = [namesIn(code), namesAtLoad(code), namesIn(code.filter(isExportList))];
  const needOf = (node: t.Node, names: string[]): ImportUse["need"] => {
    if (is("ExportAllDeclaration", node)) return "star";
    if (names.some((name) => atLoad.has(name))) return "load";
    return isTypeScript(path) && names.length > 0 && !names.some((name) => used.has(name)) ? "types" : "later";
  };
  for (const node of body.filter(isRequest)) {
    const specifiers = is("ImportDeclaration", node) ? node.specifiers : [];
    const use = uses.get(node.source.value) ?? { need: "types", atLoad: [], isPlain: !used.has("eval") };
    uses.set(node.source.value, use);
    const need = needOf(
      node,
      specifiers.map(({ local }) => local.name),
    );
    if (USES.indexOf(need) > USES.indexOf(use.need)) use.need = need;
    for (const each of specifiers) if (atLoad.has(each.local.name)) use.atLoad.push(importedName(each, node));
    use.isPlain &&=
      specifiers.length > 0 &&
      attributesOf(node).length === 0 &&
      specifiers.every((each) => importedName(each, node) !== null && !exported.has(each.local.name));
  }
  return uses;
});

/** Gives the use of each of a file's imports. Where it cannot be parsed, that is the greatest. */
export function importUsesOf(path: string): (specifier: string) => ImportUse {
  const uses = usesIn(path);
  return (specifier) => uses?.get(specifier) ?? { need: "load", atLoad: [null], isPlain: false };
}

/** Whether TypeScript's rule would drop the file's import, because no code uses what it binds. */
export function mayBeDropped(path: string, specifier: string): boolean {
  return isTypeScript(path) && importUsesOf(path)(specifier).need === "types";
}
