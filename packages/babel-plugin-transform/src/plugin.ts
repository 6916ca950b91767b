import type { NodePath, PluginObj, PluginPass } from "@babel/core";
import { declare } from "@babel/helper-plugin-utils";
import syntax from "@phase-imports/babel-plugin-syntax";
import { createOptionMatcher } from "./plan/option-patterns.js";
import { createEntryMatcher } from "./exact/entries.js";
import { exactOutput } from "./exact/index.js";
import { findOutput, readCaller } from "./babel/outputs/index.js";
import { readOptions, type Options, type Packages } from "./options.js";
import { isOwnRuntime, FileTransform } from "./babel/file-transform.js";
import { joinEveryPass } from "./babel/passes.js";
import { SourceFile, type File } from "./babel/source-file.js";

export type Plugin = (api: object, options: Options, dirname: string) => object;

const NAME = "@phase-imports/transform";

interface PluginState extends PluginPass {
  transform?: FileTransform;
}

export function createPlugin(packages: Packages): Plugin {
  return declare<Options, PluginObj<PluginState>>((api, options, dirname) => {
    // First, since it checks Babel's version.
    const { parserOverride } = syntax(api, {}, dirname) as { parserOverride?: unknown };
    const settings = readOptions(options, packages);
    const babel = { version: api.version, caller: readCaller(api) };
    const entriesFor = createEntryMatcher(settings.entries);
    const matchers = { defer: createOptionMatcher(settings.defer), barrels: createOptionMatcher(settings.barrels) };
    const found = findOutput(settings.host, babel.caller);
    const startTransform = (file: File): FileTransform => {
      const output = settings.mode === "host" ? found : exactOutput(found, entriesFor, file);
      return new FileTransform(new SourceFile(file, settings, output, babel), matchers);
    };
    const inspectCall = (path: NodePath, { transform }: PluginState): void => transform?.inspectCall(path);

    return {
      name: NAME,
      inherits: syntax,
      // `inherits` does not forward `parserOverride`.
      ...{ parserOverride },
      manipulateOptions: joinEveryPass,
      pre() {
        const file = this.file as File;
        if (isOwnRuntime(file)) return;
        if (!file.has(NAME)) file.set(NAME, startTransform(file));
        const transform = file.get(NAME) as FileTransform;
        // Presets may bring the plugin twice. Only the instance that met the file first transforms it.
        if (transform.sourceFile.settings !== settings) return;
        this.transform = transform;
        transform.enterPass();
      },
      visitor: {
        CallExpression: { enter: inspectCall, exit: inspectCall },
        ImportExpression: { enter: inspectCall, exit: inspectCall },
        NewExpression: (path, { transform }) => transform?.inspectNew(path),
        ImportDeclaration: ({ node }, { transform }) => transform?.phaseKeeper.remember(node),
        Program: { exit: (_, { transform }) => transform?.leaveProgram() },
      },
      post() {
        this.transform?.leavePass();
      },
    };
  }) as Plugin;
}
