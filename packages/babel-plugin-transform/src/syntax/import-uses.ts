// When a file needs each module that it imports.
import type * as t from "@babel/types";
import { namesAtLoad, namesIn } from "./mentions.js";
import { isExportList } from "./reexports.js";
import { attributesOf, importedName, isRequest, isValue } from "./requests.js";
import { is } from "./tree.js";

/** From the least need to the most. "types" is an import of which no code uses a binding, and "star" an `export *`. */
const NEEDS = ["types", "later", "star", "load"] as const;

export interface ImportUse {
  need: (typeof NEEDS)[number];
  /** The exports that it imports, and those that the top level reads. Null is the namespace. */
  names: (string | null)[];
  atLoad: (string | null)[];
  /** It is only imported by name, and each use of those could be a read of a property. */
  isPlain: boolean;
  isReexported?: boolean;
  /** A binding is marked `type`, which leaves the declaration in place for Node. */
  hasInlineType?: boolean;
}

export const GREATEST_USE: ImportUse = { need: "load", names: [null], atLoad: [null], isPlain: false };

/** By specifier. */
export function importUsesIn({ body }: t.Program, isTypeScript: boolean): Map<string, ImportUse> {
  const uses = new Map<string, ImportUse>();
  const code = body.filter((node) => !isRequest(node));
  const [used, atLoad, exported] = [namesIn(code), namesAtLoad(code), namesIn(code.filter(isExportList))];
  const needOf = (node: t.Node, names: string[]): ImportUse["need"] => {
    if (is("ExportAllDeclaration", node)) return "star";
    if (names.some((name) => atLoad.has(name))) return "load";
    return isTypeScript && names.length > 0 && !names.some((name) => used.has(name)) ? "types" : "later";
  };
  for (const node of body.filter(isRequest).filter(isValue)) {
    const specifiers = is("ImportDeclaration", node) ? node.specifiers : [];
    const use = uses.get(node.source.value) ?? { need: "types", names: [], atLoad: [], isPlain: !used.has("eval") };
    uses.set(node.source.value, use);
    const need = needOf(
      node,
      specifiers.map(({ local }) => local.name),
    );
    if (NEEDS.indexOf(need) > NEEDS.indexOf(use.need)) use.need = need;
    for (const each of specifiers) {
      use.names.push(importedName(each, node));
      if (atLoad.has(each.local.name)) use.atLoad.push(importedName(each, node));
      use.hasInlineType ||= !isValue(each);
    }
    use.isReexported ||= !is("ImportDeclaration", node) || specifiers.some(({ local }) => exported.has(local.name));
    const isByName = specifiers.length > 0 && !use.names.includes(null);
    use.isPlain &&= isByName && !use.isReexported && attributesOf(node).length === 0;
  }
  return uses;
}
