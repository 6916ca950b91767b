import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { freeNames } from "../names.js";
import { mayBeSource, possiblePatterns } from "../../syntax/string-patterns.js";
import { arrow, at, call, member, requireCall, type Value } from "../ast.js";
import { resolveFile } from "../../scan/resolve.js";
import { kindOf } from "../../plan/module-types.js";
import { isRelative, type Phase } from "../../specifiers.js";
import type { SourceFile } from "../source-file.js";
import { IMPORT_HELPERS, oneByOne, type Emitter, type Host } from "../output.js";
import type { Prelude } from "../prelude.js";

interface MetroMetadata {
  metro?: { unstable_importDeclarationLocs?: Set<string> };
}

/** Metro resolves a `require` with the `import` condition only if it stands at a place on this list. */
function markAsImport({ file }: SourceFile, { loc }: t.Node): void {
  const places = (file.metadata as MetroMetadata).metro?.unstable_importDeclarationLocs;
  if (loc) places?.add(`${loc.start.line},${loc.start.column}:${loc.end.line},${loc.end.column}`);
}

/** React Native's bundler, in which a `require` inside a function is lazy. */
function metroEmitter(sourceFile: SourceFile, prelude: Prelude): Emitter {
  /** `resolveWeak` would take a package's `require` condition, which may not be there. */
  const keyOf = (specifier: string): Value => {
    if (isRelative(specifier)) return call(member("require", "resolveWeak"), specifier);
    const file = sourceFile.filename && resolveFile(specifier, sourceFile.filename, "import");
    return file ? sourceFile.relative(file) : specifier;
  };

  /** The runtime's Target. */
  const targetOf = (path: NodePath, specifier: string, phase: Phase): Value => {
    if (phase === "source" && kindOf(sourceFile, specifier) === "wasm") {
      throw path.buildCodeFrameError(
        `Cannot import the source of "${specifier}": Metro bundles no Wasm. Load it as an asset, with a Wasm runtime for React Native.`,
      );
    }
    freeNames(sourceFile, path.scope, "require", "module");
    markAsImport(sourceFile, path.node);
    return [specifier, keyOf(specifier), arrow(at(requireCall(specifier), path.node))];
  };

  return {
    deferred: oneByOne(({ path, specifier }) => ({
      handle: prelude.callRuntime(
        "defer",
        targetOf(path, specifier, "defer"),
        sourceFile.name,
        member("module", "hot"),
      ),
    })),

    source: ({ path, specifier }) =>
      prelude.callRuntime("source", targetOf(path, specifier, "source"), sourceFile.name),

    importCall({ path, phase, specifier, options }) {
      const targets = possiblePatterns(specifier, path.scope).map(([literal = "", ...rest]) => {
        if (rest.length === 0) return targetOf(path, literal, phase);
        throw path.buildCodeFrameError(
          "Metro cannot follow a template, here or in import(). Write a string, or a conditional of strings.",
        );
      });
      return prelude.callRuntime(IMPORT_HELPERS[phase], targets, sourceFile.name, specifier, options);
    },
  };
}

export const metro: Host = {
  isBundler: true,
  allowsMissingExports: true,
  isCaller: ({ name }) => name.includes("metro"),
  runtimeEntry: () => "v2/metro",
  createEmitter: metroEmitter,
  // Metro fails the build on a call that it cannot follow, even behind a check.
  classifyImportCall(_, { specifier, path }) {
    const isIgnored = specifier.leadingComments?.some(({ value }) => /ignore/i.test(value));
    return mayBeSource(specifier, path.scope) && !isIgnored ? "rewrite" : undefined;
  },
};
