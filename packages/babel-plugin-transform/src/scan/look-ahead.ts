// A bundler may meet a module before the import that defers it. So this reads ahead, from the modules that the build
// starts with, through the project's own files. It is only a hint, and costs little where it finds nothing.
import { dirname } from "node:path";
import { isAssetFile, isInNodeModules, isRelative } from "../specifiers.js";
import { readIfSmall } from "./disk.js";
import { findImports, type FoundImport } from "../syntax/find-imports.js";
import { resolveFile } from "./resolve.js";

export interface ReadImport extends FoundImport {
  importer: string;
  /** The file that it names, if that is known. */
  target: string | undefined;
}

export class LookAhead {
  /** Some file has a source, or may make one. */
  hasSources = false;
  readonly #imports = new Map<string, ReadImport[]>();
  readonly #targets = new Map<string, string | undefined>();
  #lastRead: Promise<unknown> = Promise.resolve();

  /** @param resolveBare The bundler's resolver, for aliases and packages. */
  constructor(private readonly resolveBare: (specifier: string, importer: string) => Promise<string | undefined>) {}

  importsOf(path: string): ReadImport[] {
    return this.#imports.get(path) ?? [];
  }

  forget(path: string): void {
    this.#imports.delete(path);
    this.#targets.clear();
  }

  /** Gives the imports in the files that it had not read before. */
  read(roots: string[]): Promise<ReadImport[]> {
    const read = async (): Promise<ReadImport[]> => {
      const found: ReadImport[] = [];
      const pending = new Set(roots);
      for (const importer of pending) {
        if (this.#imports.has(importer) || isInNodeModules(importer)) continue;
        if (isAssetFile(importer) && !importer.endsWith(".html")) continue;
        const text = readIfSmall(importer) ?? "";
        const imports: ReadImport[] = [];
        for (const each of text.includes("import") || text.includes("from") ? findImports(text, importer) : []) {
          const key =
            each.specifier && (isRelative(each.specifier) ? `${dirname(importer)}\0${each.specifier}` : each.specifier);
          if (key && !this.#targets.has(key))
            this.#targets.set(key, await this.#resolve(each.specifier as string, importer));
          const target = key && this.#targets.get(key);
          if (target) pending.add(target);
          imports.push({ ...each, importer, target });
          found.push(imports.at(-1) as ReadImport);
          this.hasSources ||= each.phase === "source";
        }
        this.hasSources ||= text.includes("createModuleSource");
        this.#imports.set(importer, imports);
      }
      return found;
    };
    return (this.#lastRead = this.#lastRead.then(read, read));
  }

  #resolve(specifier: string, importer: string): Promise<string | undefined> | string | undefined {
    return isRelative(specifier) ? resolveFile(specifier, importer, "import") : this.resolveBare(specifier, importer);
  }
}
