import { dirname, resolve } from "node:path";
import { resolveFile } from "../scan/resolve.js";
import { isRelative, relativeSpecifier } from "../specifiers.js";
import { readExports, type FileExports } from "../scan/module-exports.js";
import { isCompiledWith } from "./load-strategies.js";
import { getOrCreate } from "../memo.js";

export interface StarExports {
  /** The names that come from compiled modules. */
  names: string[];
  /** Specifiers, from the entry, of the uncompiled modules whose names come too. */
  uncompiled: string[];
}

/** One `export *` graph, read from the source files. */
class StarGraph {
  readonly files = new Map<string, FileExports>();

  exportsOf(file: string): FileExports {
    return getOrCreate(this.files, file, () => readExports(file));
  }

  compiledTarget(specifier: string, importer: string): string | undefined {
    const file = resolveFile(specifier, importer, "import");
    return file && isCompiledWith(importer, specifier, file) ? file : undefined;
  }

  /** The distinct bindings that a name leads to, as in ResolveExport. */
  origins(roots: string[], exportName: string): Set<string> {
    const origins = new Set<string>();
    const queries = new Map(roots.map((file) => [`${file}\0${exportName}`, [file, exportName] as const]));
    for (const [file, name] of queries.values()) {
      const { names, stars } = this.exportsOf(file);
      const entry = names.get(name);
      if (entry && entry.from === undefined) origins.add(`${file}\0${entry.name}`);
      const next = entry ? (entry.from === undefined ? [] : [entry.from]) : name === "default" ? [] : stars;
      for (const specifier of next) {
        const nextName = entry ? entry.name : name;
        const target = this.compiledTarget(specifier, file);
        if (target && nextName !== null) queries.set(`${target}\0${nextName}`, [target, nextName]);
        else if (entry) origins.add(`${resolveFile(specifier, file, "import") ?? specifier}\0${nextName ?? "*"}`);
      }
    }
    return origins;
  }
}

/** An entry must export each name natively, so it has to know what its `export *` brings. */
export function findStarExports(entry: string, specifiers: string[]): StarExports {
  const graph = new StarGraph();
  const uncompiled = new Set<string>();
  const reached = new Set<string>();
  const follow = (specifier: string, importer: string): string[] => {
    const target = graph.compiledTarget(specifier, importer);
    if (!target) {
      const isMoved = isRelative(specifier) && importer !== entry;
      uncompiled.add(isMoved ? relativeSpecifier(dirname(entry), resolve(dirname(importer), specifier)) : specifier);
    } else if (target !== entry) reached.add(target);
    return target ? [target] : [];
  };

  const roots = specifiers.flatMap((specifier) => follow(specifier, entry));
  const providers = new Map<string, number>();
  for (const file of reached) {
    const { names, stars } = graph.exportsOf(file);
    for (const name of names.keys()) providers.set(name, (providers.get(name) ?? 0) + 1);
    for (const specifier of stars) follow(specifier, file);
  }
  providers.delete("default");
  const names = [...providers]
    .filter(([name, count]) => count === 1 || graph.origins(roots, name).size === 1)
    .map(([name]) => name);
  return { names, uncompiled: [...uncompiled] };
}
