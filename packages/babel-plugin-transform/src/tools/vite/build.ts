// Rolldown defers what is in the bundle. This is for the rest: externals, sources, and calls with options. And if
// any import follows one that has top-level await under it, Rolldown defers nothing, so each such gets a module.
import { isBuiltin } from "node:module";
import { mayExport } from "../../scan/exports.js";
import { searchComponents } from "../../scan/search-components.js";
import { quote } from "../../specifiers.js";
import type { Facade, FoundTarget, PluginBundler } from "../bundlers/bundler.js";
import { gettersFor } from "../bundlers/module-text.js";
import { deferredModule, fromGenerated, noWorker, resourceOf, scanImport } from "../bundlers/plugin-bundler.js";
import { makesOnlyModules, viteBundler, type Context, type ViteState } from "./bundler.js";

const isLeftOut = ({ resolved }: FoundTarget): boolean => !!resolved && resolved.path === undefined;

const DEFERRED = { form: "deferred" };

/** In ES module output, one of these under any deferred import makes Rolldown defer nothing at all. */
const externalUnder = searchComponents<string>(
  (_, { phase }) => phase !== "source",
  ({ members }, foundUnder) =>
    members.flatMap(({ externals }) => externals).find((name) => !isBuiltin(name)) ??
    members.flatMap(({ edges }) => edges.map(({ target }) => foundUnder(target))).find(Boolean),
);

/** Whether Rolldown can have the declaration as it is. */
export async function defersNatively(bundler: PluginBundler, specifier: string): Promise<boolean> {
  const found = await scanImport(bundler, { specifier }, false);
  return !isLeftOut(found) && !found.isAsync;
}

export function buildBundler(state: ViteState, context: Context, importer: string): PluginBundler {
  const facadeOf = (specifier: string, { resolved }: FoundTarget, rest: Partial<Facade> = {}): string =>
    bundler.request({ make: "facade", specifier, resource: resourceOf(bundler, resolved), ...rest });

  const bundler = viteBundler(state, context, importer, {
    canRequire: true,
    mayBeBundledAgain: true,
    locateExternal: (_, specifier) => `import.meta, ${quote(specifier)}`,
    defersCall: async (specifier) => !isLeftOut(await scanImport(bundler, { specifier }, false)),
    importDeferred: ({ specifier, resolved }) =>
      resolved?.path && `import.defer(${quote(specifier)}).then((namespace) => ({ default: phase.adopt(namespace) }))`,

    // Rolldown runs a module that any file defers just before its importer's body.
    importAtOnce: (specifier) => bundler.request({ make: "facade", specifier, form: "bare" }),

    whyCannotDefer({ bindings }, found) {
      if (isLeftOut(found)) return "it is an external";
      const external = found.target && bundler.makesModules && externalUnder(found.target);
      if (external) return `it leads to the external "${external}", which Rolldown cannot defer`;
      const missing = bindings.find(({ name }) => found.target && name !== null && !mayExport(found.target, name));
      return missing && `it seems to have no export named ${missing.name}, which the bundler must report`;
    },

    async deferredImport(deferred, reachableInCycle) {
      const { specifier, names, byOption, isNamespace, type } = deferred;
      const found = await scanImport(bundler, deferred, false);
      if (isLeftOut(found))
        return { ...fromGenerated(bundler, deferred), isHoisted: reachableInCycle && bundler.isForNode };
      // Rolldown's namespace of CommonJS has only the first exports, where an import by name sees those that come later.
      const isByName = byOption && !isNamespace && !found.target?.summary?.outline.hasModuleSyntax;
      // A deferred namespace has no `then`, and is another object than the ordinary one.
      const isOrdinary = isByName || (byOption && !names?.every((name) => name !== "then" && !(name in {})));
      const target = isOrdinary ? facadeOf(specifier, found, { names: isByName ? names : undefined }) : specifier;
      const property = isOrdinary ? "default" : undefined;
      if (!found.isAsync && type === undefined) return { specifier: target, isNative: true, property };
      return {
        specifier: facadeOf(target, found, DEFERRED),
        property,
        isHoisted: reachableInCycle && !found.isAsync,
      };
    },

    generateOwn(text, generated) {
      if (generated.make === "facade" && generated.form === "bare")
        return (text.lines.push(`import ${quote(generated.specifier)};`), "undefined");
      if (generated.make === "facade" && generated.names)
        return gettersFor(generated.names, text.importNames(generated.specifier, generated.names));
      // In parentheses, it is a constant and not a re-export, which Rolldown would see through.
      if (generated.make === "facade")
        return `(${text.import(generated.specifier, generated.form ? "defer * as" : "* as")})`;
      return deferredModule(
        bundler,
        text,
        generated,
        (scanned) => `phase.adopt(${text.import(facadeOf(scanned.specifier, scanned, DEFERRED), "default")})`,
      );
    },

    /** A chunk of this same build, which costs nothing if the module is in one already. */
    worker(_, specifier, path) {
      const { environment } = context;
      const isOneFile = [environment.config.build.rolldownOptions.output ?? []]
        .flat()
        .some((each) => each.codeSplitting === false);
      if (isOneFile || !makesOnlyModules(environment) || environment.getTopLevelConfig().isWorker)
        return noWorker(bundler, specifier, "this build makes one file. Use new Worker(new URL(…, import.meta.url))");
      const chunk = context.emitFile({ type: "chunk", id: path, preserveSignature: "allow-extension" });
      state.workers.add(chunk);
      return `(Worker, options) => new Worker(new URL(import.meta.ROLLUP_FILE_URL_${chunk}), { ...options, type: "module" })`;
    },
  });
  return bundler;
}
