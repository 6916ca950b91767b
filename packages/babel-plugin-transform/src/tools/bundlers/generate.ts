// The one generator of the modules that output for a bundler imports.
import type { CallSite, Generated } from "../../plan/generated.js";
import { isRelative, quote, relativePath } from "../../specifiers.js";
import type { Bundler, Candidate } from "./bundler.js";
import { assertKindMatches, externalWasmError, readWasm, resolvedKind } from "./checks.js";
import { keyOf, labelOf } from "./labels.js";
import { ModuleText } from "./module-text.js";

/** An entry of the runtime's Candidates, if the specifier names anything. */
export async function candidateFor(bundler: Bundler, specifier: string, call: CallSite): Promise<string | undefined> {
  const resolved = await bundler.resolve(specifier);
  if (!resolved && (isRelative(specifier) || !bundler.pluginsMayResolve)) {
    // An import call rejects; it does not fail the build.
    bundler.warn(`Cannot find the module ${labelOf(bundler, specifier)}, so that import will reject.`);
    return undefined;
  }
  const kind = resolvedKind(specifier, resolved);
  const type = kind === "json" && call.hasOptions && bundler.keysByAttributes ? "json" : undefined;
  const load = {
    evaluation: () => importText(bundler, { specifier, resolved, type, call }),
    defer: () => importDeferred(bundler, { specifier, resolved, type, call }),
    source: () => (kind === "json" ? "null" : importGenerated(bundler, { make: "source", specifier }, call)),
  }[call.phase]();
  return `[${quote(specifier)}, ${quote(kind)}, () => ${load}]`;
}

export function importText(bundler: Bundler, { specifier, type, call }: Candidate): string {
  const comments = (call && bundler.commentsFor?.(call, "module")) ?? "";
  return `import(${comments}${quote(specifier)}${type ? `, { with: { type: ${quote(type)} } }` : ""})`;
}

export function importGenerated(bundler: Bundler, generated: Generated, call?: CallSite): string {
  return `import(${(call && bundler.commentsFor?.(call, "generated")) ?? ""}${quote(bundler.request(generated))})`;
}

function importDeferred(bundler: Bundler, candidate: Candidate): string {
  const { specifier, type } = candidate;
  return bundler.importDeferred?.(candidate) ?? importGenerated(bundler, { make: "dynamicDefer", specifier, type });
}

async function candidates(
  bundler: Bundler,
  { patterns, ...call }: Extract<Generated, { make: "candidates" }>,
): Promise<string> {
  const entries = await Promise.all(
    patterns.map((parts) =>
      parts.length > 1 ? bundler.expand(parts, call) : candidateFor(bundler, parts[0] as string, call),
    ),
  );
  return `[${entries.flat().filter(Boolean).join(",\n")}]`;
}

async function externalWasm(bundler: Bundler, text: ModuleText, specifier: string): Promise<string> {
  if (bundler.isForNode)
    return `${text.import(bundler.runtimeSpecifier("v1/node"), "* as")}.source(${await bundler.locateExternal(text, specifier)})`;
  if (!bundler.makesModules) throw externalWasmError(bundler, specifier);
  return `await phase.fetchWasm(import.meta.resolve(${quote(specifier)}), ${quote(labelOf(bundler, specifier))})`;
}

async function source(
  bundler: Bundler,
  text: ModuleText,
  specifier: string,
  type: string | undefined,
): Promise<string> {
  const resolved = await bundler.resolve(specifier);
  const isExternal = resolved !== undefined && resolved.path === undefined;
  if (isExternal && resolvedKind(specifier, resolved) === "wasm" && type === undefined)
    return await externalWasm(bundler, text, resolved.specifier ?? specifier);
  assertKindMatches(bundler, { specifier, resolved, type }, "source");
  // The request names only the Wasm file, so all importers share the module.
  if (resolved?.path && resolvedKind(specifier, resolved) === "wasm")
    return text.import(bundler.request({ make: "wasm" }, resolved.path), "default");
  const parts = [
    quote(keyOf(bundler, specifier, resolved)),
    `() => ${importText(bundler, { specifier, resolved })}`,
    `() => ${importDeferred(bundler, { specifier, resolved })}`,
    ...(resolved?.path ? [bundler.worker(text, specifier, resolved.path)] : []),
  ];
  return `phase.${bundler.sourceHelper}(${parts.join(", ")})`;
}

function wasm(bundler: Bundler, text: ModuleText): string {
  const name = relativePath(bundler.root, bundler.importer);
  const bytes = readWasm(bundler, bundler.importer);
  return (
    bundler.loadWasm?.(text, bytes) ??
    `phase.inlineWasm(${quote(bytes.toString("base64"))}, ${quote(`"${name}"`)}, ${quote(name)})`
  );
}

function defaultExport<Own extends { make: string }>(
  bundler: Bundler<Own>,
  text: ModuleText,
  own: Generated | Own,
): Promise<string> | string {
  const generated = own as Generated;
  switch (generated.make) {
    case "source":
      return source(bundler, text, generated.specifier, generated.type);
    case "wasm":
      return wasm(bundler, text);
    case "candidates":
      return candidates(bundler, generated);
    default:
      return bundler.generateOwn(text, own);
  }
}

/** @param entries Those of the runtime, by the name that the text has for each. */
export async function generateModule<Own extends { make: string }>(
  bundler: Bundler<Own>,
  generated: Generated | Own,
  entries: Record<string, string> = { phase: "v2/bundle" },
): Promise<string> {
  const text = new ModuleText();
  const value = await defaultExport(bundler, text, generated);
  // Passed on as it is, a binding is the same one for all who re-export it.
  const exported = /^imported\d+$/.test(value) ? `export { ${value} as default };` : `export default ${value};`;
  const code = [...text.lines, exported].join("\n");
  const used = Object.entries(entries).filter(([name]) => code.includes(`${name}.`));
  return [
    ...used.map(([name, entry]) => `import * as ${name} from ${quote(bundler.runtimeSpecifier(entry))};`),
    code,
  ].join("\n");
}
