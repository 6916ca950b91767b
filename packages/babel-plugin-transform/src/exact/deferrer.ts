// The `defer` option in exact mode: the import keeps its bindings, which the linker checks and connects as ever.
// Only its request is deferred. record.ts has the first read of each binding evaluate the module.
import t = require("@babel/types");
import { uniqueName } from "../babel/names.js";
import { deferByOption } from "../syntax/requests.js";
import { identifier } from "../babel/ast.js";
import type { Deferrer, OrdinaryImport } from "../plan/defer-option.js";
import type { SourceFile } from "../babel/source-file.js";
import type { Router } from "./load-strategies.js";

function convert({ program }: SourceFile, { path: { node } }: OrdinaryImport): void {
  node.specifiers.push(t.importNamespaceSpecifier(identifier(uniqueName(program.scope, "deferred"))));
  deferByOption(node, { names: [], onlyNamed: false });
}

export function exactDeferrer(sourceFile: SourceFile, routerOf: () => Router): Deferrer {
  return {
    convert: (candidate) => convert(sourceFile, candidate),
    objection({ specifier }) {
      const router = routerOf();
      const { file, compiled, isEntry } = router.targetOf(specifier);
      if (isEntry) return "it is an entry";
      if (file?.endsWith(".node")) return "it is a native addon";
      return !compiled && router.isForBundler ? "in a bundle, exact mode runs an uncompiled module at load" : undefined;
    },
  };
}
