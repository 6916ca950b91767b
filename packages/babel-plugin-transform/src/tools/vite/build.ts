// Rolldown defers what is in the bundle. This is for the rest: externals, sources, and calls with options. And if
// any import follows one that has top-level await under it, Rolldown defers nothing, so each such gets a module.
import { mayExport } from "../../scan/exports.js";
import { quote } from "../../specifiers.js";
import type { FoundTarget, PluginBundler } from "../bundlers/bundler.js";
import { deferredModule, fromGenerated, noWorker, resourceOf, scanImport } from "../bundlers/plugin-bundler.js";
import { makesOnlyModules, viteBundler, type Context, type ViteState } from "./bundler.js";

const isLeftOut = ({ resolved }: FoundTarget): boolean => !!resolved && resolved.path === undefined;

/** Whether Rolldown can have the declaration as it is. */
export async function defersNatively(bundler: PluginBundler, specifier: string): Promise<boolean> {
  const found = await scanImport(bundler, { specifier }, false);
  return !isLeftOut(found) && !found.isAsync;
}

export function buildBundler(state: ViteState, context: Context, importer: string): PluginBundler {
  const facadeOf = (specifier: string, { resolved }: FoundTarget, form?: "deferred"): string =>
    bundler.request({ make: "facade", specifier, form, resource: resourceOf(bundler, resolved) });

  const bundler = viteBundler(state, context, importer, {
    canRequire: true,
    locateExternal: (_, specifier) => `import.meta, ${quote(specifier)}`,
    defersCall: async (specifier) => !isLeftOut(await scanImport(bundler, { specifier }, false)),
    importDeferred: ({ specifier, resolved }) =>
      resolved?.path && `import.defer(${quote(specifier)}).then((namespace) => ({ default: phase.adopt(namespace) }))`,

    // Rolldown runs a module that any file defers just before its importer's body.
    importAtOnce: (specifier) => bundler.request({ make: "facade", specifier, form: "bare" }),

    whyCannotDefer({ bindings }, found) {
      // A framework's adapter may bundle the output again, and has to see the import.
      if (isLeftOut(found)) return "it is an external";
      const missing = bindings.find(({ name }) => found.target && name !== null && !mayExport(found.target, name));
      return missing && `it seems to have no export named ${missing.name}, which the bundler must report`;
    },

    async deferredImport(deferred, reachableInCycle) {
      const { specifier, names, byOption, type } = deferred;
      const found = await scanImport(bundler, deferred, false);
      if (isLeftOut(found))
        return { ...fromGenerated(bundler, deferred), isHoisted: reachableInCycle && bundler.isForNode };
      // A deferred namespace has no `then`, and is another object than the ordinary one.
      const isOrdinary = byOption && !names?.every((name) => name !== "then" && !(name in {}));
      const target = isOrdinary ? facadeOf(specifier, found) : specifier;
      const property = isOrdinary ? "default" : undefined;
      if (!found.isAsync && type === undefined) return { specifier: target, isNative: true, property };
      return {
        specifier: facadeOf(target, found, "deferred"),
        property,
        isHoisted: reachableInCycle && !found.isAsync,
      };
    },

    generateOwn(text, generated) {
      if (generated.make === "facade" && generated.form === "bare")
        return (text.lines.push(`import ${quote(generated.specifier)};`), "undefined");
      // In parentheses, it is a constant and not a re-export, which Rolldown would see through.
      if (generated.make === "facade")
        return `(${text.import(generated.specifier, generated.form ? "defer * as" : "* as")})`;
      return deferredModule(
        bundler,
        text,
        generated,
        (scanned) => `phase.adopt(${text.import(facadeOf(scanned.specifier, scanned, "deferred"), "default")})`,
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
