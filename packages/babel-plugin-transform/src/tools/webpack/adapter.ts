import { dirname } from "node:path";
import type { Resolution } from "../../scan/nodes.js";
import type { ModuleKind } from "../../specifiers.js";
import { importGenerated, importText, type Candidate, type ModuleText } from "../bundlers/generate.js";
import { quote } from "../../specifiers.js";
import { externalWasmError } from "../bundlers/checks.js";
import { contextsFor, contextEntry } from "./contexts.js";
import { eagerImportText } from "./eager-import.js";
import { externalRequestOf } from "./externals.js";
import { handlesOf } from "./handles.js";
import type { Loader, LoaderAdapter } from "./loader.js";
import { MagicComments } from "./magic-comments.js";
import { byPath, DEFER_ENTRY, IMPORT_CALL_ENTRY, runtimeSpecifier } from "../../babel/outputs/webpack/own-packages.js";
import {
  readResource,
  requestFor,
  type Origin,
  type Requester,
  type WebpackModule,
} from "../../babel/outputs/webpack/request.js";
import { parsesAttributes } from "./versions.js";
import { loadWasm } from "./wasm.js";
import type { CallSite } from "../../plan/generated.js";

/** The bundler's services for one generated module, through its loader. Only what rspack has too. */
export class WebpackAdapter implements LoaderAdapter {
  readonly root: string;
  readonly importer: string;
  readonly requester: Requester;
  readonly pluginsMayResolve = true;
  readonly sourceHelper = "source";

  constructor(
    readonly loader: Loader,
    readonly origin: Origin,
  ) {
    this.root = loader.rootContext;
    this.importer = loader.resourcePath;
    this.requester = byPath(this.importer);
  }

  get runtimeEntries(): Record<string, string> {
    const [phase, deferring] = [IMPORT_CALL_ENTRY, DEFER_ENTRY].map((entry) =>
      runtimeSpecifier(this.importer, entry, this.origin.runtime),
    ) as [string, string];
    return { phase, deferring };
  }

  get isProduction(): boolean {
    return this.loader.mode === "production";
  }

  async resolve(specifier: string): Promise<Resolution> {
    if ((await externalRequestOf(this.loader, specifier)) !== undefined) return { loadsFirst: false };
    const resolve = this.loader.getResolve({ dependencyType: this.origin.interop ? "commonjs" : "esm" });
    // A plugin may yet find it. If it is missing, the bundler will say so.
    const resource = await resolve(dirname(this.importer), specifier).catch(() => undefined);
    if (!resource) return undefined;
    const { path, query } = readResource(resource);
    return { path, resource: path + query };
  }

  warn(message: string): void {
    this.loader.emitWarning(new Error(message));
  }

  watch(path: string): void {
    this.loader.addDependency(path);
  }

  request(generated: WebpackModule, file?: string): string {
    return requestFor(this.requester, { ...this.origin, ...generated }, file);
  }

  needsJSONAttribute(kind: ModuleKind, hasOptions: boolean): boolean {
    return kind === "json" && hasOptions && parsesAttributes(this.loader._compiler) && !this.origin.interop;
  }

  commentsFor(call: CallSite, target: "module" | "generated"): string {
    const comments = new MagicComments(call.comments);
    return target === "module" ? comments.asWritten : comments.forGenerated;
  }

  importDeferred(candidate: Candidate): string {
    const { specifier, type, call } = candidate;
    const { isWeak, names } = new MagicComments(call?.comments);
    if (!isWeak) return importGenerated(this, { make: "dynamicDefer", specifier, type, names }, call);
    const id = `require.resolveWeak(${quote(specifier)})`;
    const handle = `deferring.deferRequire(${id}, () => __webpack_require__(${id}), "babel")`;
    return `__webpack_modules__[${id}] ? { default: ${handle} } : ${importText(this, candidate)}`;
  }

  expand(parts: string[], call: CallSite): Promise<(string | undefined)[]> {
    return contextsFor(this, parts, call);
  }

  worker(_text: ModuleText, specifier: string): string {
    return `() => new Worker(new URL(${quote(specifier)}, import.meta.url), { type: "module" })`;
  }

  loadWasm(text: ModuleText, bytes: Buffer): string | undefined {
    return loadWasm(this, text, bytes);
  }

  async externalWasm(text: ModuleText, specifier: string): Promise<string> {
    if (!/node|electron/.test(String(this.loader.target))) throw externalWasmError(this, specifier);
    const node = text.import(runtimeSpecifier(this.importer, "v1/node", this.origin.runtime), "* as");
    const request = quote((await externalRequestOf(this.loader, specifier)) ?? specifier);
    text.lines.push(`const path = __non_webpack_require__.resolve(${request});`);
    return `${node}.source(path, process.getBuiltinModule("url").pathToFileURL(path).href)`;
  }

  async generateOwn(text: ModuleText, generated: WebpackModule): Promise<string> {
    switch (generated.make) {
      case "handle":
      case "handles":
      case "dynamicDefer":
      case "importGroup":
        return handlesOf(this, text, generated);
      case "contextEntry":
        return await contextEntry(this, generated);
      case "forward":
        return text.import(generated.specifier, "* as");
      case "settle": {
        const { specifier } = generated;
        const forward = { specifier: this.request({ make: "forward", specifier }) };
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
}
