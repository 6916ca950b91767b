import { makesSources, writtenType } from "../../../syntax/import-calls.js";
import { possiblePatterns } from "../../../syntax/string-patterns.js";
import { IMPORT_HELPERS, type Host } from "../../output.js";
import { webpackEmitter } from "./emitter.js";
import { DEFER_ENTRY, IMPORT_CALL_ENTRY, runtimeSpecifier } from "./own-packages.js";

/** webpack and rspack, through babel-loader or Next.js. */
export const webpack: Host = {
  option: "webpack",
  isBundler: true,
  foldsImportCalls: true,
  isCaller: ({ name, isLikeBabelLoader }) =>
    isLikeBabelLoader || name.includes("babel-loader") || name.startsWith("next-babel"),
  runtimeEntry: (_, helper) => (Object.values(IMPORT_HELPERS).includes(helper) ? IMPORT_CALL_ENTRY : DEFER_ENTRY),
  locateRuntime: (importer, entry) => runtimeSpecifier(importer, entry),
  createEmitter: webpackEmitter,

  classifyImportCall({ program }, importCall) {
    // Such a file's import(x) is for a source, and webpack would warn that it cannot follow it.
    if (makesSources(program.node)) return "rewrite";
    // If the type turns out to be "any", what a constant names has to be in the bundle.
    const mayBeAny = !writtenType(importCall).known;
    return mayBeAny && possiblePatterns(importCall.specifier, importCall.path.scope).length > 0 ? "rewrite" : "guard";
  },
};
