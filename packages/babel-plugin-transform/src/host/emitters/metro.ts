import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { freeNames } from "../../analysis/names.js";
import { possiblePatterns } from "../../analysis/string-patterns.js";
import { arrow, at, call, member, requireCall, type Value } from "../../ast.js";
import { resolveFile } from "../../graph/resolve.js";
import { kindOf } from "../../module-types.js";
import { isRelative, type Phase } from "../../specifiers.js";
import type { Unit } from "../../unit.js";
import { IMPORT_HELPERS, oneByOne, type Emitter } from "../emitter.js";
import type { Prelude } from "../prelude.js";

interface MetroMetadata {
  metro?: { unstable_importDeclarationLocs?: Set<string> };
}

/** Metro resolves a `require` with the `import` condition only if it stands at a place on this list. */
function markAsImport({ file }: Unit, { loc }: t.Node): void {
  const places = (file.metadata as MetroMetadata).metro?.unstable_importDeclarationLocs;
  if (loc) places?.add(`${loc.start.line},${loc.start.column}:${loc.end.line},${loc.end.column}`);
}

/** React Native's bundler, in which a `require` inside a function is lazy. */
export function metroEmitter(unit: Unit, prelude: Prelude): Emitter {
  /** `resolveWeak` would take a package's `require` condition, which may not be there. */
  const keyOf = (specifier: string): Value => {
    if (isRelative(specifier)) return call(member("require", "resolveWeak"), specifier);
    const file = unit.filename && resolveFile(specifier, unit.filename, "import");
    return file ? unit.relative(file) : specifier;
  };

  /** The runtime's Target. */
  const targetOf = (path: NodePath, specifier: string, phase: Phase): Value => {
    if (phase === "source" && kindOf(unit, specifier) === "wasm") {
      throw path.buildCodeFrameError(
        `Cannot import the source of "${specifier}": Metro bundles no Wasm. Load it as an asset, with a Wasm runtime for React Native.`,
      );
    }
    freeNames(unit, path.scope, "require", "module");
    markAsImport(unit, path.node);
    return [specifier, keyOf(specifier), arrow(at(requireCall(specifier), path.node))];
  };

  return {
    deferred: oneByOne(({ path, specifier }) => ({
      handle: prelude.callRuntime("defer", targetOf(path, specifier, "defer"), unit.name, member("module", "hot")),
    })),

    source: ({ path, specifier }) => prelude.callRuntime("source", targetOf(path, specifier, "source"), unit.name),

    importCall({ path, phase, specifier, options }) {
      const targets = possiblePatterns(specifier, path.scope).map(([literal = "", ...rest]) => {
        if (rest.length === 0) return targetOf(path, literal, phase);
        throw path.buildCodeFrameError(
          "Metro cannot follow a template, here or in import(). Write a string, or a conditional of strings.",
        );
      });
      return prelude.callRuntime(IMPORT_HELPERS[phase], targets, unit.name, specifier, options);
    },
  };
}
