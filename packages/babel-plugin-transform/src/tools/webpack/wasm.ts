import type { Compilation } from "webpack";
import { quote, relativePath, relativeSpecifier } from "../../specifiers.js";
import type { ModuleText } from "../bundlers/module-text.js";
import type { Loader, LoaderBundler } from "./loader.js";

type Template = Parameters<Compilation["getPath"]>[0];

const BUNDLERS_DEFAULTS: unknown[] = ["[hash].module.wasm", "[hash][ext][query]", "[hash][ext][query][fragment]"];

/** The name that the configuration gives Wasm files, or failing that, assets. */
function templateOf({ _module, _compiler }: Loader): Template {
  const { webassemblyModuleFilename, assetModuleFilename } = _compiler?.options.output ?? {};
  const byRule = (_module?.generatorOptions as { filename?: Template } | undefined)?.filename;
  const templates = [byRule, webassemblyModuleFilename, assetModuleFilename] as (Template | undefined)[];
  return templates.find((each) => each && !BUNDLERS_DEFAULTS.includes(each)) ?? "[name].[contenthash].wasm";
}

function emit({ loader }: LoaderBundler, name: string, bytes: Buffer): string {
  const hash = process.getBuiltinModule("crypto").hash("sha256", bytes).slice(0, 16);
  const data = { filename: name.replace(/[^\w./-]/g, "_"), contentHash: hash };
  const template = templateOf(loader);
  const pattern = typeof template === "function" ? template(data, {}) : template;
  // The file is no module of the bundler's, so all that can tell it from others is its content.
  const hashed = pattern.replace(/\[(?:id|(?:content|module|full)?hash)(?::(\d+))?]/g, (_, length?: string) =>
    hash.slice(0, Number(length ?? hash.length)),
  );
  const asset = (loader._compilation as Compilation).getPath(hashed, data);
  loader.emitFile(asset, bytes, undefined, { immutable: hashed !== pattern, sourceFilename: name });
  return asset;
}

/** On the web Wasm is fetched, which takes top-level await. Anywhere else it is to be inlined. */
export function loadWasm(bundler: LoaderBundler, text: ModuleText, bytes: Buffer): string | undefined {
  const { loader, importer, origin } = bundler;
  const name = relativePath(bundler.root, importer);
  // Next.js's edge runtime may not compile Wasm, and is handed the module instead.
  if (loader._compiler?.name === "edge-server") {
    const compiled = text.import(`${relativeSpecifier(loader.context, importer)}?module`, "default");
    return `phase.compiledWasm(${compiled}, ${quote(name)})`;
  }
  const { topLevelAwait } = (loader._compiler?.options.experiments ?? {}) as { topLevelAwait?: boolean };
  if (!/^web/.test(String(loader.target)) || topLevelAwait === false || origin.interop) return undefined;
  return `await phase.fetchWasm(__webpack_public_path__ + ${quote(emit(bundler, name, bytes))}, ${quote(`"${name}"`)})`;
}
