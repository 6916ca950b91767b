// What a compilation's modules say of themselves, after their loaders. Only what rspack has too.
import { basename } from "node:path";
import type { Module, NormalModule } from "webpack";
import { realPath } from "../../scan/disk.js";
import { ModuleSummary } from "../../syntax/summary.js";
import { getOrCreate } from "../../memo.js";
import { LOADER_FILE } from "../../babel/outputs/webpack/own-packages.js";
import { isCyclesQuery, readResource, waitIdIn } from "../../babel/outputs/webpack/request.js";

export function codeOf(module: Module): string {
  return module.type.startsWith("javascript/") ? String(module.originalSource()?.source() ?? "") : "";
}

/** For a module that has no file, its identifier. */
export function pathOf(module: Module): string {
  return readResource((module as NormalModule).resource ?? module.identifier()).path;
}

const LOADER_NAME = basename(LOADER_FILE);
const realPaths = new Map<string, string>();

/** For a generated module, the loader's path as the bundler has it, which may be through a link, and its query. */
export function ownLoaderOf(module: Module): { path: string; query: string } | undefined {
  const identifier = module.identifier();
  const start = identifier.indexOf(LOADER_NAME);
  if (start < 0) return undefined;
  const end = start + LOADER_NAME.length;
  const query = identifier.slice(end).split("!", 1)[0] as string;
  if (identifier.endsWith(LOADER_FILE, end)) return { path: LOADER_FILE, query };
  const separator = Math.max(identifier.lastIndexOf("!", start), identifier.lastIndexOf("|", start));
  const path = identifier.slice(separator + 1, end);
  return getOrCreate(realPaths, path, () => realPath(path)) === realPath(LOADER_FILE) ? { path, query } : undefined;
}

/** Undefined unless it is a wait module. */
export function waitIdOf(module: Module): string | undefined {
  const query = ownLoaderOf(module)?.query;
  return query === undefined ? undefined : waitIdIn(query, readResource((module as NormalModule).resource ?? "").query);
}

export const isCyclesModule = (module: Module): boolean => isCyclesQuery(ownLoaderOf(module)?.query ?? "");

const NEVER_SYNCHRONOUS = /^external (import|module|module-import|promise|script|amd-async) /;

/** Its type, if it is an external that cannot be loaded on demand. */
export function asyncExternalType(module: Module): string | undefined {
  return NEVER_SYNCHRONOUS.exec(module.identifier())?.[1];
}

export interface ModuleCode {
  code: string;
  summary: ModuleSummary;
}

/** Remembers what was read from each module's code, from one compilation to the next. */
export class CodeCache {
  readonly #known = new Map<string, ModuleCode>();
  #current = new WeakMap<Module, ModuleCode>();

  /** Any module may have changed. */
  expire(): void {
    this.#current = new WeakMap();
  }

  of(module: Module): ModuleCode {
    return getOrCreate(this.#current, module, () => {
      const [id, code] = [module.identifier(), codeOf(module)];
      if (this.#known.get(id)?.code !== code)
        this.#known.set(id, { code, summary: new ModuleSummary("built.js", { read: () => code }) });
      return this.#known.get(id) as ModuleCode;
    });
  }

  /** Where the bundler does not say, the code does. */
  isESModule(module: Module): boolean {
    const kind = module.buildMeta?.exportsType;
    if (module.type === "javascript/esm" || kind === "namespace") return true;
    return module.type === "javascript/auto" && !kind && this.of(module).summary.outline.hasModuleSyntax;
  }
}

/** What a generated module becomes once the graph is known. */
export interface PlannedModule {
  /** Empty if what the loader first wrote will do. */
  code: string;
  /** The files whose imports it repeats. */
  files: string[];
  warnings: string[];
  errors?: string[];
}
