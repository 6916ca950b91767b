import type { PluginObj, PluginPass } from "@babel/core";
import { declare } from "@babel/helper-plugin-utils";
import syntax from "@phase-imports/babel-plugin-syntax";
import { createEntryMatcher } from "./exact/entries.js";
import { compileExact } from "./exact/index.js";
import { hostModeVisitor } from "./host/index.js";
import { readOptions, type Options, type Packages } from "./options.js";
import { Unit } from "./unit.js";

export type Plugin = (api: object, options: Options, dirname: string) => object;

export function createPlugin(packages: Packages): Plugin {
  return declare((api, options: Options): PluginObj => {
    api.assertVersion("^7.29.0 || ^8.0.0-0");
    const settings = readOptions(options, packages);
    const caller = api.caller((metadata) => metadata?.name);
    const unitOf = (pass: PluginPass): Unit => new Unit(pass.file, settings, caller);
    const base = { name: "@phase-imports/transform", inherits: syntax };

    if (settings.mode === "host") return { ...base, visitor: hostModeVisitor(unitOf) };

    const entriesFor = createEntryMatcher(settings.entries);
    return {
      ...base,
      visitor: {},
      // After every other plugin: they may add imports, and must not lower the record's generator.
      post() {
        const unit = unitOf(this);
        compileExact(unit, entriesFor(unit.root, unit.filename));
      },
    };
  }) as Plugin;
}
