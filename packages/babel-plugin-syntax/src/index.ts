import type { ConfigAPI, PluginObj } from "@babel/core";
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

const plugin: (api: object, options: Record<string, never>, dirname: string) => object = (babel) => {
  const api = babel as ConfigAPI;
  api.assertVersion("^7.26.0 || ^8.0.0-0");
  return {
    name: "@phase-imports/syntax",
    manipulateOptions(_: unknown, parserOptions: { plugins: unknown[] }) {
      parserOptions.plugins.push("deferredImportEvaluation", "sourcePhaseImports");
    },
    ...(/^7\.2[678]\./.test(api.version) && backports),
    visitor: {},
  };
};

export = plugin;
