import type { PluginObj } from "@babel/core";
import { declare } from "@babel/helper-plugin-utils";
import type * as parser from "@babel/parser";

/** Any `import.` but `import.meta`, with room for a comment before the dot. */
const MAY_HAVE_PHASE_CALL = /\bimport\s*(\/|\.(?!meta))/;
const parsed = new WeakSet<object>();

/** What Babel before 7.29 may lack, in the copies that frameworks bundle. */
const backports: Partial<PluginObj> & { parserOverride: unknown } = {
  // Their parser reads no import.defer(), and import.source() only if it may change the shape of import() too.
  parserOverride(code: string, options: parser.ParserOptions) {
    // Babel lets only one plugin parse, and a configuration may have this one twice.
    if (parsed.has(options) || !MAY_HAVE_PHASE_CALL.test(code)) return undefined;
    parsed.add(options);
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Few files need it.
    return (require("@babel/parser") as typeof parser).parse(code, options);
  },
  // Left to itself, 7.26 prints attributes in a form that no engine has.
  pre({ opts: { generatorOpts, parserOpts } }) {
    const hasAssertions = parserOpts?.plugins?.includes("importAssertions");
    if (generatorOpts) generatorOpts.importAttributesKeyword ??= hasAssertions ? "assert" : "with";
  },
};

const plugin: (api: object, options: Record<string, never>, dirname: string) => object = declare((api) => {
  api.assertVersion("^7.26.0 || ^8.0.0-0");
  return {
    name: "@phase-imports/syntax",
    manipulateOptions(_: unknown, parserOptions: { plugins: unknown[] }) {
      parserOptions.plugins.push("deferredImportEvaluation", "sourcePhaseImports");
    },
    ...(/^7\.2[678]\./.test(api.version) && backports),
    visitor: {},
  };
});

export = plugin;
