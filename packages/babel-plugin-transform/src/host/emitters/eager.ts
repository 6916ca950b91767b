import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { importNode, writtenType } from "../../analysis/import-calls.js";
import { arrow, call, literal, member, object } from "../../ast.js";
import { readBase64 } from "../../graph/disk.js";
import { resolveFile } from "../../graph/resolve.js";
import { kindOf } from "../../module-types.js";
import { markGuarded } from "../../pipeline/guards.js";
import type { Unit } from "../../unit.js";
import type { Emitter } from "../emitter.js";
import { nativeImportThunk } from "../own-imports.js";
import type { Prelude } from "../prelude.js";

/** Standard modules that any bundler can follow, for a library's second build. Nothing is deferred. */
export function eagerEmitter(unit: Unit, prelude: Prelude): Emitter {
  const inlineWasm = (path: NodePath, specifier: string | undefined): t.Expression => {
    const isWasm = specifier !== undefined && kindOf(unit, specifier) === "wasm";
    const file = isWasm && unit.filename ? resolveFile(specifier, unit.filename, "import") : undefined;
    const bytes = file && readBase64(file);
    if (file && bytes !== undefined) return prelude.callRuntime("sharedWasm", bytes, unit.idOf(file));
    throw path.buildCodeFrameError(
      `Cannot import this source with { host: "eager" }: only a Wasm file that exists, named by a string, can be ` +
        "written so that any bundler follows it. For JavaScript, use import(), or new Worker(new URL(…, import.meta.url)).",
    );
  };
  const ordinary = (specifier: t.Expression, options?: t.Expression): t.Expression =>
    markGuarded(importNode(unit.hasImportExpressions, specifier, options));

  return {
    source: ({ path, specifier }) => inlineWasm(path, specifier),

    importCall(importCall) {
      const { path, phase, specifier, options, literal: name } = importCall;
      if (phase === "source")
        return call(member(call(member("Promise", "resolve")), "then"), arrow(inlineWasm(path, name)));
      const { known, type } = writtenType(importCall);
      if (known && type !== "any") return ordinary(specifier, options);
      if (known && name !== undefined)
        return ordinary(
          literal(name),
          kindOf(unit, name) === "json" ? object({ with: object({ type: "json" }) }) : undefined,
        );
      return prelude.callRuntime("dynamicImport", nativeImportThunk(unit, importCall), unit.name, specifier, options);
    },
  };
}
