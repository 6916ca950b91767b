import { dirname, relative, sep } from "node:path";
import type { LoaderContext } from "webpack";
import type { FoundFile, Resolution } from "../../graph/nodes.js";
import { declaredFormat, moduleId } from "../../graph/packages.js";
import { kindOfPath, relativeSpecifier, withoutQuery, type ModuleKind } from "../../specifiers.js";
import { requestFor, type Generated, type Origin } from "../../host/webpack-request.js";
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

  watch(path: string): void {
    this.loader.addDependency(path);
  }

  /** On the web Wasm is fetched, which takes top-level await. Anywhere else it is inlined. */
  get streamsWasm(): boolean {
    const { topLevelAwait } = (this.loader._compiler?.options.experiments ?? {}) as { topLevelAwait?: boolean };
    return /^web/.test(String(this.loader.target)) && topLevelAwait !== false && !this.origin.interop;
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

  /** The same for every spelling of one module, and free of absolute paths. */
  keyOf(specifier: string, resolved: Resolution): string {
    if (resolved?.path) return this.fromRoot(resolved.resource ?? resolved.path);
    return /^\.|!/.test(specifier) ? `${this.fromRoot(this.directory)} ${specifier}` : specifier.replace(/^node:/, "");
  }

  kindOf(specifier: string, resolved: Resolution): ModuleKind {
    return kindOfPath(resolved?.path ?? withoutQuery(specifier)) ?? "javascript";
  }

  fromRoot(path: string): string {
    return relative(this.loader.rootContext, path).split(sep).join("/");
  }

  label(specifier: string): string {
    return `"${specifier}" in ${moduleId(this.importer) ?? this.fromRoot(this.importer)}`;
  }

  /** A request for another generated module, of the importer's or of the given file's. */
  request(
    generated: Generated,
    { resource = this.importer, moduleType }: { resource?: string; moduleType?: string } = {},
  ): string {
    const loader = relativeSpecifier(this.directory, __filename);
    return requestFor(
      loader,
      relativeSpecifier(this.directory, resource),
      { ...this.origin, ...generated },
      moduleType,
    );
  }
}
