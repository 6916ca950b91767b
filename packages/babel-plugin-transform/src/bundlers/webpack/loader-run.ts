import { dirname, extname, join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { LoaderContext } from "webpack";
import type { FoundFile, Resolution } from "../../graph/nodes.js";
import { declaredFormat, moduleId } from "../../graph/packages.js";
import { relativeSpecifier, type ModuleKind } from "../../specifiers.js";
import type { Generated } from "../generated.js";
import { aroundPath, handleOfFormatOne, requestFor, type Origin } from "./request.js";
import type { Bundler } from "../bundler.js";
import { externalOf } from "./externals.js";

export type Loader = LoaderContext<never>;

/** webpack escapes a `#` or `?` in a path with a null character, and rspack with a zero-width space. */
function readResource(resource: string): FoundFile {
  const escaped = /^(?:[\0\u200b].|[^?#])*/s.exec(resource)?.[0] ?? resource;
  const path = escaped.replace(/[\0\u200b](.)/gs, "$1");
  // Both find a file with a bare `#` in its name, and rspack does not accept its own escape.
  return { path, resource: path + resource.slice(escaped.length) };
}

/** One run of the loader: the importer, and the bundler's services for it. Only what rspack has too. */
export class LoaderRun implements Bundler {
  readonly importer: string;
  readonly directory: string;
  readonly #resolve: ReturnType<Loader["getResolve"]>;

  constructor(
    readonly loader: Loader,
    readonly origin: Origin,
  ) {
    this.importer = loader.resourcePath;
    this.directory = dirname(this.importer);
    this.#resolve = loader.getResolve({ dependencyType: origin.interop ? "commonjs" : "esm" });
  }

  get build(): object {
    return this.loader._compilation ?? this;
  }

  get usesRequire(): boolean {
    return this.origin.interop !== undefined;
  }

  async resolve(specifier: string, importer = this.importer): Promise<Resolution> {
    const external = await externalOf(this.loader, specifier, importer);
    if (external) return external;
    // A plugin may yet find it. If it is missing, the bundler will say so.
    const resource = await this.#resolve(dirname(importer), specifier).catch(() => undefined);
    return resource ? readResource(resource) : undefined;
  }

  warn(message: string): void {
    this.loader.emitWarning(new Error(message));
  }

  watch(path: string): void {
    this.loader.addDependency(path);
  }

  /** On the web Wasm is fetched, which takes top-level await. Anywhere else it is inlined. */
  get streamsWasm(): boolean {
    const { topLevelAwait } = (this.loader._compiler?.options.experiments ?? {}) as { topLevelAwait?: boolean };
    return /^web/.test(String(this.loader.target)) && topLevelAwait !== false && !this.origin.interop;
  }

  /** Whether an ordinary import of Wasm builds. */
  get linksWasm(): boolean {
    const { asyncWebAssembly, syncWebAssembly } = this.loader._compiler?.options.experiments ?? {};
    return !!(asyncWebAssembly || syncWebAssembly);
  }

  /** webpack makes one module of a JSON file imported with the attribute, and another without. It parses `with` from 5.92. */
  needsJSONAttribute(kind: ModuleKind, typed: boolean): boolean {
    const { version, rspackVersion } = (this.loader._compiler?.webpack ?? {}) as {
      version?: string;
      rspackVersion?: string;
    };
    const parsesAttributes = rspackVersion !== undefined || !/^5\.([0-8]?\d|9[01])\./.test(version ?? "");
    return kind === "json" && typed && parsesAttributes && !this.origin.interop;
  }

  /** Whether the bundler gives the importer Node's view of CommonJS. */
  get isStrictImporter(): boolean {
    return /\.m?js$/.test(this.importer) && declaredFormat(this.importer) === "module";
  }

  get isProduction(): boolean {
    return this.loader.mode === "production";
  }

  fromRoot(path: string): string {
    return relative(this.loader.rootContext, path).split(sep).join("/");
  }

  label(specifier: string): string {
    return `"${specifier}" in ${moduleId(this.importer) ?? this.fromRoot(this.importer)}`;
  }

  /** The bundler would take `?` or `#` for the start of a query. Next.js, which uses layers, looks only through files. */
  get sharesModules(): boolean {
    return !/[?#]/.test(this.directory) && !this.loader._module?.layer;
  }

  /**
   * Where the modules stand that all importers in this folder share. They resolve as those do, also for plugins
   * and externals that go by the specifier. There is no such file, which a `file:` URL is not checked for.
   */
  get sharedFile(): string {
    return join(this.directory, `phase-imports${extname(this.importer)}`);
  }

  /** A request for another generated module, of the importer's or of the given file's. */
  request(generated: Generated, file = this.importer, moduleType?: string): string {
    const resource =
      file === this.sharedFile
        ? pathToFileURL(file, { windows: sep === "\\" }).href.replaceAll("!", "%21")
        : relativeSpecifier(this.directory, file);
    return requestFor(
      relativeSpecifier(this.directory, __filename),
      resource,
      { ...this.origin, ...generated },
      moduleType,
    );
  }

  get handleOfFormatOne(): string {
    const [loader, resource] = [__filename, this.importer].map((path) => relativeSpecifier(this.directory, path));
    return handleOfFormatOne(loader as string, resource as string, this.loader.query as string);
  }

  /** What goes around a context's template, so that the loader gets each file that it finds. */
  aroundContext(generated: Generated): [before: string, after: string] {
    return aroundPath(`!!${relativeSpecifier(this.directory, __filename)}`, { ...this.origin, ...generated });
  }
}
