import type { ConfigAPI, NodePath, PluginObj, PluginPass } from "@babel/core";
import syntax from "@phase-imports/babel-plugin-syntax";
import { createMatcher } from "./analysis/defer-patterns.js";
import { createEntryMatcher } from "./exact/entries.js";
import { exactMode } from "./exact/index.js";
import { findHost } from "./hosts/index.js";
import { hostMode } from "./rewrite/index.js";
import { readOptions, type Options, type Packages } from "./options.js";
import { isOwnRuntime, Job } from "./pipeline/job.js";
import { joinEveryPass } from "./pipeline/passes.js";
import { SourceFile, type File } from "./source-file.js";

export type Plugin = (api: object, options: Options, dirname: string) => object;

const NAME = "@phase-imports/transform";

interface Pass extends PluginPass {
  job?: Job;
}

/** @internal For a plugin in the same run. Undefined for a file that this one leaves alone. */
export const sourceFileOf = (file: object): SourceFile | undefined =>
  ((file as File).get(NAME) as Job | undefined)?.sourceFile;

export function createPlugin(packages: Packages): Plugin {
  return ((api: ConfigAPI, options: Options, dirname: string): PluginObj<Pass> => {
    api.assertVersion("^7.26.0 || ^8.0.0-0");
    const settings = readOptions(options, packages);
    const babel = { version: api.version, caller: api.caller((metadata) => metadata?.name) };
    const entriesFor = createEntryMatcher(settings.entries);
    const matchers = { defer: createMatcher(settings.defer), barrels: createMatcher(settings.barrels) };
    const startJob = (file: File): Job => {
      const host = findHost(settings.host, babel.caller);
      const sourceFile = new SourceFile(file, settings, matchers, host, babel);
      const mode = settings.mode === "host" ? hostMode(sourceFile, host) : exactMode(sourceFile, entriesFor);
      return new Job(sourceFile, mode);
    };
    const inspectCall = (path: NodePath, { job }: Pass): void => job?.inspectCall(path);

    return {
      name: NAME,
      inherits: syntax,
      // `inherits` does not forward `parserOverride`.
      ...{ parserOverride: (syntax(api, {}, dirname) as { parserOverride?: unknown }).parserOverride },
      manipulateOptions: joinEveryPass,
      pre() {
        const file = this.file as File;
        if (isOwnRuntime(file)) return;
        if (!file.has(NAME)) file.set(NAME, startJob(file));
        const job = file.get(NAME) as Job;
        // If presets bring the plugin twice, the first has the file.
        if (job.sourceFile.settings !== settings) return;
        this.job = job;
        job.enterPass();
      },
      visitor: {
        CallExpression: { enter: inspectCall, exit: inspectCall },
        ImportExpression: { enter: inspectCall, exit: inspectCall },
        NewExpression: (path, { job }) => job?.inspectNew(path),
        ImportDeclaration: ({ node }, { job }) => job?.declarations.remember(node),
        Program: { exit: (_, { job }) => job?.leaveProgram() },
      },
      post() {
        this.job?.leavePass();
      },
    };
  }) as Plugin;
}
