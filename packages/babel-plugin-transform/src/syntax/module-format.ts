import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";

function usesCommonJSNames(program: NodePath<t.Program>): boolean {
  return ["require", "module", "exports", "__filename", "__dirname"].some((name) => program.scope.hasGlobal(name));
}

export function hasModuleSyntax({ body }: t.Program): boolean {
  return body.some(({ type }) => /^(Import|Export)\w*Declaration$/.test(type));
}

/**
 * For a file with no `import` or `export`. Babel parses everything as a module by default, CommonJS files
 * too, which an `import` would break; and under "unambiguous" it takes such a file for a script.
 *
 * @param declared The format that its extension or its package gives it.
 */
export function isScript(program: NodePath<t.Program>, declared: string | undefined, sourceType: unknown): boolean {
  const parsedAsScript = program.node.sourceType !== "module";
  if (parsedAsScript && sourceType !== "unambiguous") return true;
  return declared ? declared === "commonjs" : parsedAsScript || usesCommonJSNames(program);
}

export function mentionsCommonJS(text: string): boolean {
  return /\brequire\s*\(|\bmodule\.exports\b|\bexports\s*[.[,]/.test(text);
}
