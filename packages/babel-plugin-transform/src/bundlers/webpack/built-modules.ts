// What a compilation's modules say of themselves, after their loaders. Only what rspack has too.
import type { Module, NormalModule } from "webpack";
import { lineOfAwaitIn } from "../../graph/await-in-text.js";
import { exportsInText, type FileExports } from "../../graph/module-exports.js";
import { lex } from "../../graph/parse.js";
import { LOADER_FILE } from "./own-packages.js";
import { readResource } from "./request.js";

export function codeOf(module: Module): string {
  return module.type.startsWith("javascript/") ? String(module.originalSource()?.source() ?? "") : "";
}

/** For a module that has no file, its identifier. */
export function pathOf(module: Module): string {
  return readResource((module as NormalModule).resource ?? module.identifier()).path;
}

/** The id of its comment, if it is a wait module. */
export function waitIdOf(module: Module): string | undefined {
  const afterLoader = module.identifier().split(LOADER_FILE)[1] ?? "";
  if (!afterLoader.startsWith("!")) return /^\?(\w+)!/.exec(afterLoader)?.[1];
  return readResource((module as NormalModule).resource).query.slice(1) || undefined;
}

const NEVER_SYNCHRONOUS = /^external (import|module|module-import|promise|script|amd-async) /;

/** Its type, if it is an external that cannot be loaded on demand. */
export function asyncExternalType(module: Module): string | undefined {
  return NEVER_SYNCHRONOUS.exec(module.identifier())?.[1];
}

/** With lazy compilation, rspack puts a proxy in place of what an eager `import()` names. This is the real identifier. */
export function proxiedBy(module: Module): string | undefined {
  const prefix = "lazy-compilation-proxy|";
  return module.identifier().startsWith(prefix) ? module.identifier().slice(prefix.length) : undefined;
}

/** What is read from one module's code, each part on first need. */
export class ModuleCode {
  #isESM?: boolean;
  #awaits?: boolean;
  #exports?: FileExports;

  constructor(readonly code: string) {}

  get isESM(): boolean {
    return (this.#isESM ??= !!lex(this.code)?.[3]);
  }

  get awaits(): boolean {
    return (this.#awaits ??= this.code.includes("await") && lineOfAwaitIn(this.code) !== undefined);
  }

  get exports(): FileExports {
    return (this.#exports ??= exportsInText(this.code));
  }
}

/** Remembers that from one compilation to the next. */
export class CodeCache {
  readonly #known = new Map<string, ModuleCode>();
  #current = new WeakMap<Module, ModuleCode>();

  /** Any module may have changed. */
  expire(): void {
    this.#current = new WeakMap();
  }

  of(module: Module): ModuleCode {
    let found = this.#current.get(module);
    if (found) return found;
    const code = codeOf(module);
    found = this.#known.get(module.identifier());
    if (found?.code !== code) this.#known.set(module.identifier(), (found = new ModuleCode(code)));
    this.#current.set(module, found);
    return found;
  }
}
