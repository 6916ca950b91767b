// The bundler's services for one generated module, through its loader. Only what rspack has too.
import { dirname } from "node:path";
import { byPath, runtimeSpecifier } from "../../babel/outputs/webpack/own-packages.js";
import { readResource, requestFor, type Origin, type WebpackModule } from "../../babel/outputs/webpack/request.js";
import { quote } from "../../specifiers.js";
import type { Candidate } from "../bundlers/bundler.js";
import { importGenerated, importText } from "../bundlers/generate.js";
import type { ModuleText } from "../bundlers/module-text.js";
import { contextsFor, contextEntry } from "./contexts.js";
import { eagerImportText } from "./eager-import.js";
import { externalRequestOf } from "./externals.js";
import { handlesOf } from "./handles.js";
import type { Loader, LoaderBundler } from "./loader.js";
import { MagicComments } from "./magic-comments.js";
import { parsesAttributes } from "./versions.js";
import { loadWasm } from "./wasm.js";

function importDeferred(bundler: LoaderBundler, candidate: Candidate): string {
  const { specifier, type, call } = candidate;
  const { isWeak, names } = new MagicComments(call?.comments);
  if (!isWeak) return importGenerated(bundler, { make: "dynamicDefer", specifier, type, names }, call);
  const id = `require.resolveWeak(${quote(specifier)})`;
  const handle = `deferring.deferRequire(${id}, () => __webpack_require__(${id}), "babel")`;
  return `__webpack_modules__[${id}] ? { default: ${handle} } : ${importText(bundler, candidate)}`;
}

function generateOwn(bundler: LoaderBundler, text: ModuleText, generated: WebpackModule): Promise<string> | string {
  switch (generated.make) {
    case "handle":
    case "handles":
    case "dynamicDefer":
    case "importGroup":
      return handlesOf(bundler, text, generated);
    case "contextEntry":
      return contextEntry(bundler, generated);
    case "forward":
      return text.import(generated.specifier, "* as");
    case "settle": {
      const { specifier } = generated;
      const forward = { specifier: bundler.request({ make: "forward", specifier }) };
      return `deferring.settle(${eagerImportText({ specifier, names: [] })}, ${eagerImportText(forward)})`;
    }
    case "check":
      return `[${text.importNames(generated.specifier, generated.names).join(", ")}]`;
    default:
      throw new Error(
        "This code was compiled by a newer plugin than the one installed. Upgrade @phase-imports/babel-plugin-transform.",
      );
  }
}

export function webpackBundler(loader: Loader, origin: Origin): LoaderBundler {
  const importer = loader.resourcePath;
  const requester = byPath(importer);
  const bundler: LoaderBundler = {
    loader,
    origin,
    requester,
    importer,
    root: loader.rootContext,
    isProduction: loader.mode === "production",
    isForNode: /node|electron/.test(String(loader.target)),
    pluginsMayResolve: true,
    keysByAttributes: parsesAttributes(loader._compiler) && !origin.interop,
    sourceHelper: "source",
    warn: (message) => loader.emitWarning(new Error(message)),
    watch: (path) => loader.addDependency(path),
    runtimeSpecifier: (entry) => runtimeSpecifier(importer, entry, origin.runtime),
    request: (generated, file) => requestFor(requester, { ...origin, ...generated }, file),
    commentsFor: (call, target) => new MagicComments(call.comments)[target === "module" ? "asWritten" : "forGenerated"],
    importDeferred: (candidate) => importDeferred(bundler, candidate),
    expand: (parts, call) => contextsFor(bundler, parts, call),
    worker: (_, specifier) => `() => new Worker(new URL(${quote(specifier)}, import.meta.url), { type: "module" })`,
    loadWasm: (text, bytes) => loadWasm(bundler, text, bytes),
    generateOwn: (text, generated) => generateOwn(bundler, text, generated),

    async resolve(specifier) {
      if ((await externalRequestOf(loader, specifier)) !== undefined) return { loadsFirst: false };
      const resolve = loader.getResolve({ dependencyType: origin.interop ? "commonjs" : "esm" });
      // A plugin may yet find it. If it is missing, the bundler will say so.
      const resource = await resolve(dirname(importer), specifier).catch(() => undefined);
      if (!resource) return undefined;
      const { path, query } = readResource(resource);
      return { path, resource: path + query };
    },

    async locateExternal(text, specifier) {
      const request = (await externalRequestOf(loader, specifier)) ?? specifier;
      text.lines.push(`const path = __non_webpack_require__.resolve(${quote(request)});`);
      return 'path, process.getBuiltinModule("url").pathToFileURL(path).href';
    },
  };
  return bundler;
}
