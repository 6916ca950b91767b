// The one generator of the modules that output for a bundler imports. What differs by bundler is in its adapter.
import type { Resolution } from "../../scan/nodes.js";
import { quote, isRelative, type ModuleKind, relativePath } from "../../specifiers.js";
import type { Bundler } from "./bundler.js";
import { resolvedKind, readWasm, assertKindMatches } from "./checks.js";
import type { CallSite, Generated } from "../../plan/generated.js";
import { keyOf, labelOf } from "./bundler.js";

/** A generated module as it is being written. */
export class ModuleText {
  readonly lines: string[] = [];

  /** Gives the name that it binds. */
  import(specifier: string, form: "default" | "* as" | "defer * as", type?: string, comment?: string): string {
    const name = `imported${this.lines.length}`;
    const attributes = type ? ` with { type: ${quote(type)} }` : "";
    this.lines.push(
      `import ${form === "default" ? "" : `${form} `}${name} from ${comment ? `/*${comment}*/ ` : ""}${quote(specifier)}${attributes};`,
    );
    return name;
  }

  /** Gives the names that it binds. */
  importNames(specifier: string, names: string[]): string[] {
    const locals = names.map((name, index) => `imported${index}_${name.replace(/\W/g, "_")}`);
    const bindings = names.map((name, index) => `${quote(name)} as ${locals[index]}`);
    this.lines.push(`import { ${bindings.join(", ")} } from ${quote(specifier)};`);
    return locals;
  }
}

/** One module that an import call may name. */
export interface Candidate {
  specifier: string;
  resolved: Resolution;
  type?: string;
  call?: CallSite;
}

/** Each method that gives text gives an expression, in which `phase` is the runtime. */
export interface Adapter<Own extends { make: string } = Generated> extends Bundler {
  /** The specifiers of the runtime's entry points, by the name that the text has for each. */
  readonly runtimeEntries: Record<string, string>;
  /** Whether a specifier that its resolver does not find may still be found, by a plugin. */
  readonly pluginsMayResolve?: boolean;
  /** The runtime's function that makes a source of what `worker` gives. */
  readonly sourceHelper: string;
  request(generated: Generated, importer?: string): string;
  /** Whether JSON imported with the attribute is another module than without. */
  needsJSONAttribute(kind: ModuleKind, hasOptions: boolean): boolean;
  /** What stands before the specifier in a generated `import()`. */
  commentsFor?(call: CallSite, target: "module" | "generated"): string;
  /** A promise of a module whose default export is the handle. */
  importDeferred(candidate: Candidate): string;
  /** The entries of the runtime's Candidates for a template. */
  expand(parts: string[], call: CallSite): Promise<(string | undefined)[]>;
  /** The runtime's StartWorker. */
  worker(text: ModuleText, specifier: string, path: string): string;
  /** The compiled Wasm, unless it is to be inlined. Here the importer is the Wasm file itself. */
  loadWasm?(text: ModuleText, bytes: Buffer): string | undefined;
  /** The source of a Wasm file that is left out of the bundle. */
  externalWasm(text: ModuleText, specifier: string): Promise<string>;
  /** The default export of any other kind of module, such as those that defer. */
  generateOwn(text: ModuleText, generated: Own): Promise<string>;
}

/** An entry of the runtime's Candidates, if the specifier names anything. */
export async function candidateFor(
  adapter: Adapter<never>,
  specifier: string,
  call: CallSite,
): Promise<string | undefined> {
  const resolved = await adapter.resolve(specifier);
  if (!resolved && (isRelative(specifier) || !adapter.pluginsMayResolve)) {
    // An import call rejects; it does not fail the build.
    adapter.warn(`Cannot find the module ${labelOf(adapter, specifier)}, so that import will reject.`);
    return undefined;
  }
  const kind = resolvedKind(specifier, resolved);
  const type = adapter.needsJSONAttribute(kind, !!call.hasOptions) ? "json" : undefined;
  const load = {
    evaluation: () => importText(adapter, { specifier, resolved, type, call }),
    defer: () => adapter.importDeferred({ specifier, resolved, type, call }),
    source: () => (kind === "json" ? "null" : importGenerated(adapter, { make: "source", specifier }, call)),
  }[call.phase]();
  return `[${quote(specifier)}, ${quote(kind)}, () => ${load}]`;
}

export function importText(adapter: Adapter<never>, { specifier, type, call }: Candidate): string {
  const comments = (call && adapter.commentsFor?.(call, "module")) ?? "";
  return `import(${comments}${quote(specifier)}${type ? `, { with: { type: ${quote(type)} } }` : ""})`;
}

export function importGenerated(adapter: Adapter<never>, generated: Generated, call?: CallSite): string {
  return `import(${(call && adapter.commentsFor?.(call, "generated")) ?? ""}${quote(adapter.request(generated))})`;
}

async function candidates(
  adapter: Adapter<never>,
  { patterns, ...call }: Extract<Generated, { make: "candidates" }>,
): Promise<string> {
  const entries = await Promise.all(
    patterns.map((parts) =>
      parts.length > 1 ? adapter.expand(parts, call) : candidateFor(adapter, parts[0] as string, call),
    ),
  );
  return `[${entries.flat().filter(Boolean).join(",\n")}]`;
}

async function source(
  adapter: Adapter<never>,
  text: ModuleText,
  specifier: string,
  type: string | undefined,
): Promise<string> {
  const resolved = await adapter.resolve(specifier);
  const isExternal = resolved !== undefined && resolved.path === undefined;
  if (isExternal && resolvedKind(specifier, resolved) === "wasm" && type === undefined)
    return await adapter.externalWasm(text, specifier);
  assertKindMatches(adapter, { specifier, resolved, type }, "source");
  // The request names only the Wasm file, so all importers share the module.
  if (resolved?.path && resolvedKind(specifier, resolved) === "wasm")
    return text.import(adapter.request({ make: "wasm" }, resolved.path), "default");
  const parts = [
    quote(keyOf(adapter, specifier, resolved)),
    `() => ${importText(adapter, { specifier, resolved })}`,
    `() => ${adapter.importDeferred({ specifier, resolved })}`,
    ...(resolved?.path ? [adapter.worker(text, specifier, resolved.path)] : []),
  ];
  return `phase.${adapter.sourceHelper}(${parts.join(", ")})`;
}

async function wasm(adapter: Adapter<never>, text: ModuleText): Promise<string> {
  const name = relativePath(adapter.root, adapter.importer);
  const bytes = await readWasm(adapter, adapter.importer);
  return (
    adapter.loadWasm?.(text, bytes) ??
    `phase.inlineWasm(${quote(bytes.toString("base64"))}, ${quote(`"${name}"`)}, ${quote(name)})`
  );
}

function defaultExport<Own extends { make: string }>(
  adapter: Adapter<Own>,
  text: ModuleText,
  own: Own,
): Promise<string> {
  const generated = own as unknown as Generated;
  switch (generated.make) {
    case "source":
      return source(adapter, text, generated.specifier, generated.type);
    case "wasm":
      return wasm(adapter, text);
    case "candidates":
      return candidates(adapter, generated);
    default:
      return adapter.generateOwn(text, own);
  }
}

export async function generateModule<Own extends { make: string }>(
  adapter: Adapter<Own>,
  generated: Own,
): Promise<string> {
  const text = new ModuleText();
  const value = await defaultExport(adapter, text, generated);
  // Passed on as it is, a binding is the same one for all who re-export it.
  const exported = /^imported\d+$/.test(value) ? `export { ${value} as default };` : `export default ${value};`;
  const code = [...text.lines, exported].join("\n");
  const used = Object.entries(adapter.runtimeEntries).filter(([name]) => code.includes(`${name}.`));
  return [...used.map(([name, specifier]) => `import * as ${name} from ${quote(specifier)};`), code].join("\n");
}
