import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { writtenType } from "../../syntax/import-calls.js";
import { arrow, call, literal, member, typeOptions } from "../ast.js";
import { readBase64 } from "../../scan/disk.js";
import { resolveFile } from "../../scan/resolve.js";
import { exactTypeOf, kindOf } from "../../plan/module-types.js";
import type { SourceFile } from "../source-file.js";
import type { Emitter, Host } from "../output.js";
import { nativeImport, nativeImportThunk } from "../own-imports.js";
import type { Prelude } from "../prelude.js";

/** Standard modules that any bundler can follow, for a library's second build. Nothing is deferred. */
function eagerEmitter(sourceFile: SourceFile, prelude: Prelude): Emitter {
  const inlineWasm = (path: NodePath, specifier: string | undefined): t.Expression => {
    const isWasm = specifier !== undefined && kindOf(sourceFile, specifier) === "wasm";
    const file = isWasm && sourceFile.filename ? resolveFile(specifier, sourceFile.filename, "import") : undefined;
    const bytes = file && readBase64(file);
    if (file && bytes !== undefined) return prelude.callRuntime("sharedWasm", bytes, sourceFile.idOf(file));
    throw path.buildCodeFrameError(
      `Cannot import this source with { host: "eager" }: only a Wasm file that exists, named by a string, can be ` +
        "written so that any bundler follows it. For JavaScript, use import(), or new Worker(new URL(…, import.meta.url)).",
    );
  };

  return {
    source: ({ path, specifier }) => inlineWasm(path, specifier),

    importCall(importCall) {
      const { path, phase, specifier, options, literal: name } = importCall;
      if (phase === "source")
        return call(member(call(member("Promise", "resolve")), "then"), arrow(inlineWasm(path, name)));
      const { known, type } = writtenType(importCall);
      if (known && type !== "any") return nativeImport(sourceFile, specifier, options);
      if (known && name !== undefined)
        return nativeImport(sourceFile, literal(name), typeOptions(exactTypeOf(sourceFile, name, type)));
      const load = nativeImportThunk(sourceFile, importCall);
      return prelude.callRuntime("dynamicImport", load, sourceFile.name, specifier, options);
    },
  };
}

export const eager: Host = {
  option: "eager",
  runtimeEntry: () => "v2/bundle",
  createEmitter: eagerEmitter,
  whyNotDeferred: () => '{ host: "eager" } defers nothing',
};
