// Standard modules that any bundler can follow, for a library's second build.
import type * as t from "@babel/types";
import { exactTypeOf, kindOf } from "../../plan/module-types.js";
import { readBase64 } from "../../scan/disk.js";
import { writtenType } from "../../syntax/import-calls.js";
import { arrow, call, literal, member, typeOptions } from "../ast.js";
import type { Output } from "../output.js";
import { nativeImport, nativeImportThunk } from "../own-imports.js";
import type { SourceFile } from "../source-file.js";

function inlineWasm(file: SourceFile, node: t.Node, specifier: string | undefined): t.Expression {
  const path =
    specifier !== undefined && kindOf(file.host, specifier) === "wasm" ? file.host.resolve(specifier) : undefined;
  const bytes = path && readBase64(path);
  if (path && bytes !== undefined) return file.prelude.callRuntime("sharedWasm", bytes, file.idOf(path));
  throw file.buildError(
    node,
    `Cannot import this source with { host: "eager" }: only a Wasm file that exists, named by a string, can be ` +
      "written so that any bundler follows it. For JavaScript, use import(), or new Worker(new URL(…, import.meta.url)).",
    SyntaxError,
  );
}

export const eager: Output = {
  option: "eager",
  traits: { whyNoDeferring: '{ host: "eager" } defers nothing' },
  runtimeEntry: () => "v2/bundle",
  source: (file, { node, specifier }) => inlineWasm(file, node, specifier),

  importCall(file, importCall) {
    const { path, phase, specifier, options, literal: name } = importCall;
    if (phase === "source")
      return call(member(call(member("Promise", "resolve")), "then"), arrow(inlineWasm(file, path.node, name)));
    const { known, type } = writtenType(importCall);
    if (known && type !== "any") return nativeImport(file, specifier, options);
    if (known && name !== undefined)
      return nativeImport(file, literal(name), typeOptions(exactTypeOf(file.host, name, type)));
    return file.prelude.callRuntime(
      "dynamicImport",
      nativeImportThunk(file, importCall),
      file.name,
      specifier,
      options,
    );
  },
};
