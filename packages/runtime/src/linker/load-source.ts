import { platform } from "#platform";
import { checkHasSource, findCreatedSource, labelOf } from "../import-call/attributes.js";
import { createSource } from "../source/module-source.js";
import { registry } from "../shared/registry.js";
import { getOrCreate } from "../shared/values.js";
import { locateWorker } from "../source/worker.js";
import type { RequestDefinition } from "./definition.js";
import { importRequest } from "./import-call.js";
import { isCompiled } from "./load-module.js";
import { isBundled, resolve } from "./locate.js";
import type { Referrer } from "./module.js";
import { wait, type Steps } from "./recursion.js";

/** Nothing of the module is loaded until the source is imported. */
function linkedSource(referrer: Referrer, request: RequestDefinition, workerURL: (() => string) | undefined): object {
  return createSource({
    import: () => importRequest(referrer, { ...request, phase: "evaluation" }),
    defer: () => importRequest(referrer, { ...request, phase: "defer" }),
    startWorker: workerURL && referrer.linker.workerFor?.(workerURL),
  });
}

/** Where a bundler put a Wasm file, if one has moved it. */
function assetURL({ meta }: Referrer, { url, specifier }: RequestDefinition): string | undefined {
  const href = url && String(url());
  return meta?.url && href === new URL(specifier, meta.url).href ? undefined : href;
}

export function* loadSource(referrer: Referrer, request: RequestDefinition): Steps<object> {
  const { linker, meta } = referrer;
  const { specifier, type, worker } = request;
  const label = labelOf(specifier, referrer.name);

  const created = findCreatedSource({ specifier, type, label }, meta?.url, linker.realm);
  if (created) return created;
  if (isBundled(request)) {
    checkHasSource(request.kind === "json" ? "json" : "javascript", type, label);
    const id = request.id ?? (request.kind === "builtin" ? specifier : label);
    return getOrCreate(linker.bundledSources, id, () =>
      linkedSource(referrer, request, worker && (() => locateWorker(worker).url.href)),
    );
  }

  const asset = assetURL(referrer, request);
  const target = asset ? undefined : platform.loader?.locate(meta, specifier, label);
  const url = asset ?? target?.url ?? resolve(referrer, specifier, label);
  const kind = asset ? "wasm" : yield* wait(platform.kindOf(url, type, label));
  checkHasSource(kind, type, label);
  if (kind === "wasm") return yield* wait(platform.loadWasm(url, label));
  if (platform.loader && target && !isCompiled(url)) return platform.loader.source(target);
  return getOrCreate(registry(linker.realm).sources, url, () => linkedSource(referrer, request, () => url));
}
