import { declare } from "@babel/helper-plugin-utils";

const plugin: (api: object, options: Record<string, never>, dirname: string) => object = declare((api) => {
  api.assertVersion("^7.29.0 || ^8.0.0-0");
  return {
    name: "@phase-imports/syntax",
    manipulateOptions(_: unknown, parserOptions: { plugins: unknown[] }) {
      parserOptions.plugins.push("deferredImportEvaluation", "sourcePhaseImports");
    },
    visitor: {},
  };
});

export = plugin;
