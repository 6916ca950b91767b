// React Native's bundler, in which a `require` inside a function is lazy.
import type * as t from "@babel/types";
import { IMPORT_HELPERS } from "../../plan/calls.js";
import { kindOf } from "../../plan/module-types.js";
import { isRelative, type Phase } from "../../specifiers.js";
import { possiblePatterns } from "../../syntax/string-patterns.js";
import { arrow, at, call, member, requireCall, type Value } from "../ast.js";
import { freeNames } from "../names.js";
import { oneByOne, type Output } from "../output.js";
import type { SourceFile } from "../source-file.js";

interface MetroMetadata {
  metro?: { unstable_importDeclarationLocs?: Set<string> };
}

/** Metro resolves a `require` with the `import` condition only if it stands at a place on this list. */
function markAsImport({ file }: SourceFile, { loc }: t.Node): void {
  const places = (file.metadata as MetroMetadata).metro?.unstable_importDeclarationLocs;
  if (loc) places?.add(`${loc.start.line},${loc.start.column}:${loc.end.line},${loc.end.column}`);
}

/** `resolveWeak` would take a package's `require` condition, which may not be there. */
function keyOf(file: SourceFile, specifier: string): Value {
  if (isRelative(specifier)) return call(member("require", "resolveWeak"), specifier);
  const path = file.host.resolve(specifier);
  return path ? file.relative(path) : specifier;
}

/** The runtime's MetroImport. */
function targetOf(file: SourceFile, node: t.Node, specifier: string, phase: Phase, scope = file.program.scope): Value {
  if (phase === "source" && kindOf(file.host, specifier) === "wasm") {
    const advice = "Load it as an asset, with a Wasm runtime for React Native.";
    throw file.buildError(
      node,
      `Cannot import the source of "${specifier}": Metro bundles no Wasm. ${advice}`,
      SyntaxError,
    );
  }
  freeNames(file, scope, "require", "module");
  markAsImport(file, node);
  return [specifier, keyOf(file, specifier), arrow(at(requireCall(specifier), node))];
}

export const metro: Output = {
  isCaller: ({ name }) => name.includes("metro"),
  isBundler: true,
  // It resolves as imports those that become `require`.
  traits: { usesRequire: false, refusesComputedCalls: true },
  allowsMissingExports: true,
  runtimeEntry: () => "v2/metro",

  deferred: oneByOne((file, { node, specifier }) => ({
    handle: file.prelude.callRuntime(
      "defer",
      targetOf(file, node, specifier, "defer"),
      file.name,
      member("module", "hot"),
    ),
  })),

  source: (file, { node, specifier }) =>
    file.prelude.callRuntime("source", targetOf(file, node, specifier, "source"), file.name),

  importCall(file, { path, phase, specifier, options }) {
    const targets = possiblePatterns(specifier, path.scope).map(([literal = "", ...rest]) => {
      if (rest.length === 0) return targetOf(file, path.node, literal, phase, path.scope);
      throw path.buildCodeFrameError(
        "Metro cannot follow a template, here or in import(). Write a string, or a conditional of strings.",
      );
    });
    return file.prelude.callRuntime(IMPORT_HELPERS[phase], targets, file.name, specifier, options);
  },
};
