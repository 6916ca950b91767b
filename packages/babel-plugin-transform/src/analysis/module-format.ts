import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { packageOf } from "../graph/packages.js";

export function usesCommonJSNames(program: NodePath<t.Program>): boolean {
  return ["require", "module", "exports", "__filename", "__dirname"].some((name) => program.scope.hasGlobal(name));
}

/** Babel parses everything as a module by default, CommonJS files too, and an `import` would break those. */
export function isScript(program: NodePath<t.Program>, filename: string | undefined): boolean {
  if (program.node.sourceType !== "module") return true;
  if (program.node.body.some(({ type }) => /^(Import|Export)\w*Declaration$/.test(type))) return false;
  if (filename && /\.[cm][jt]s$/.test(filename)) return /\.c[jt]s$/.test(filename);

  const type = filename && packageOf(filename)?.manifest.type;
  return type ? type === "commonjs" : usesCommonJSNames(program);
}
