import type { PluginObj } from "@babel/core";
import { declare } from "@babel/helper-plugin-utils";
import type { ParserOptions } from "@babel/parser";
import { mayHavePhaseCall, parsePhaseCalls, type Parse } from "./phase-calls.js";

const parsed = new WeakSet<object>();

/** What Babel before 7.29 may lack, in the copies that frameworks bundle. */
const backports: Partial<PluginObj> & { parserOverride: unknown } = {
  parserOverride(code: string, options: ParserOptions, parse: Parse) {
    // Babel lets only one plugin parse, and a configuration may have this one twice.
    if (parsed.has(options) || !mayHavePhaseCall(code)) return undefined;
    parsed.add(options);
    return parsePhaseCalls(parse, code, options);
  },
  // Left to itself, 7.26 prints attributes in a form that no engine has.
  pre({ opts: { generatorOpts, parserOpts } }) {
    const hasAssertions = parserOpts?.plugins?.includes("importAssertions");
    if (generatorOpts) generatorOpts.importAttributesKeyword ??= hasAssertions ? "assert" : "with";
  },
};

// The type is written out, so that the published one names no other package.
const plugin = declare((api) => {
  if (/^(6|7\.(1?\d|2[0-5]))\./.test(api.version)) {
    const message =
      `The phase-imports plugin needs Babel 7.26 or later, and this is ${api.version}. ` +
      "Upgrade @babel/core, or the tool that has this copy built in.";
    throw Object.assign(new Error(message), { code: "BABEL_VERSION_UNSUPPORTED" });
  }
  api.assertVersion("^7.26.0 || ^8.0.0-0");
  return {
    name: "@phase-imports/syntax",
    manipulateOptions(_: unknown, parserOptions: { plugins: unknown[] }) {
      parserOptions.plugins.push("deferredImportEvaluation", "sourcePhaseImports");
    },
    ...(/^7\.2[678]\./.test(api.version) && backports),
    visitor: {},
  };
}) as (api: object, options: Record<string, never>, dirname: string) => object;

export = plugin;
