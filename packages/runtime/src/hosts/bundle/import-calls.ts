import { platform } from "#platform";
import { warn } from "../../shared/warn.js";
import { deferWithState, namespace, type DeferredImport } from "../../defer/deferred-module.js";
import { checkHasSource, checkType, kindOfURL, type ModuleKind } from "../../import-call/attributes.js";
import { importWithType, nativeImport, type NativeImport } from "../../import-call/dynamic-import.js";
import { createImportCall, inBundle } from "../../import-call/factory.js";
import { errorCode, getOrCreate, type Exports } from "../../shared/values.js";
import { source, type Generated } from "./sources.js";

type Candidate<Value> = [specifier: string, kind: ModuleKind, load: Generated<Value>];
/** Finds the candidate for a specifier that a template has made. */
type Context<Value> = [template: RegExp, find: (holes: string[]) => Promise<{ default: Candidate<Value> | null }>];
/** The modules that an import call may name, or the `import()` that the bundler was told to leave alone. */
type Candidates<Value> = (Candidate<Value> | Context<Value>)[] | NativeImport;

function notBundled(specifier: string, label: string): Error {
  const message =
    `Cannot find module '${specifier}': the import ${label} is not in the bundle. Check that the file exists, and ` +
    "write the specifier as a string or a template such as `./dir/${name}.js`, so that the bundler can follow it.";
  return Object.assign(new Error(message), { code: "MODULE_NOT_FOUND" });
}

async function findCandidate<Value>(
  candidates: (Candidate<Value> | Context<Value>)[],
  specifier: string,
): Promise<Candidate<Value> | undefined> {
  for (const candidate of candidates) {
    if (candidate[0] === specifier) return candidate as Candidate<Value>;
    const holes = typeof candidate[0] === "object" && candidate[0].exec(specifier);
    try {
      const found = holes && (await (candidate as Context<Value>)[1](holes)).default;
      if (found) return found;
    } catch (error) {
      if (errorCode(error) !== "MODULE_NOT_FOUND") throw error;
    }
  }
  return undefined;
}

const evaluated = /* @__PURE__ */ new WeakMap<object, DeferredImport>();

/** For a module that the bundler was told to ignore. It runs at once, and the build or `warnsOfEagerness` has said so. */
async function deferIgnored(
  load: NativeImport,
  request: string,
  type: string | undefined,
  label: string,
): Promise<DeferredImport> {
  const exports = (await importWithType(load, request, type)) as Exports;
  return getOrCreate(evaluated, exports, () => deferWithState({ running: 0 }, label, () => exports));
}

/** For a computed `import.defer()`, which is fine if it is given a source. */
export function warnsOfEagerness(load: NativeImport): NativeImport {
  return async (specifier, options) => {
    const exports = await load(specifier, options);
    if (!evaluated.has(exports) && !specifier.startsWith("node:"))
      warn(
        `import.defer("${specifier}") has evaluated its module at once. Write the specifier as a string or a template, so that the bundler can follow it.`,
      );
    return exports;
  };
}

export const importDefer = /* @__PURE__ */ createImportCall(
  "defer",
  /* @__PURE__ */ inBundle<Candidates<DeferredImport>>(),
  async ({ specifier: request, type, label }, [candidates]) => {
    if (typeof candidates === "function") return namespace(await deferIgnored(candidates, request, type, label));
    const candidate = await findCandidate(candidates, request);
    if (!candidate) throw notBundled(request, label);
    checkType(candidate[1], type, label);
    return namespace((await candidate[2]()).default);
  },
);

export const importSource = /* @__PURE__ */ createImportCall(
  "source",
  /* @__PURE__ */ inBundle<Candidates<object>>(),
  async ({ specifier: request, type, label }, [candidates]) => {
    const isIgnored = typeof candidates === "function";
    const candidate = isIgnored ? undefined : await findCandidate(candidates, request);
    const kind = candidate?.[1] ?? (isURL(request) ? await platform.kindOf(request, type, label) : kindOfURL(request));
    checkHasSource(kind, type, label);
    if (candidate) return (await candidate[2]()).default;
    if (kind === "wasm" && (isURL(request) || (isIgnored && !platform.loader)))
      return await platform.loadWasm(request, label);
    if (kind === "wasm" || !isIgnored) throw notBundled(request, label);
    const loadDeferred = async () => ({ default: await deferIgnored(candidates, request, undefined, label) });
    return source(`ignored ${request}`, () => candidates(request), loadDeferred);
  },
);

function isURL(specifier: string): boolean {
  return platform.loader ? /^(file|data):/.test(specifier) : /^(\/|[a-z]+:)/i.test(specifier);
}

export const dynamicImport = /* @__PURE__ */ createImportCall(
  "evaluation",
  /* @__PURE__ */ inBundle<Candidates<unknown>>(),
  async ({ specifier: request, type, label }, [candidates]) => {
    if (typeof candidates === "function") return await importWithType(candidates, request, type);
    const candidate = await findCandidate(candidates, request);
    if (candidate) {
      checkType(candidate[1], type, label);
      return await candidate[2]();
    }
    if (type === "any") return await importWithType(nativeImport, request, type);
    throw notBundled(request, label);
  },
);
