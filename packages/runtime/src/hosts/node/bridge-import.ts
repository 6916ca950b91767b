// How a bridge names a module, so that Node and its hooks give what they would give the importer.
import { exactTypeOf, kindOfURL } from "../../import-call/attributes.js";
import type { RegisterHooks } from "../../shared/hook-signs.js";
import { isRelative } from "../../shared/module-key.js";
import { unlessThrows, type Exports } from "../../shared/values.js";
import type { Target } from "../../platform/platform.js";
import { runBridge } from "./bridge.js";
import { modules } from "./builtins.js";
import { allowingCycles } from "./cycles.js";
import { hasHooks, nodeMajor, skipsHooks } from "./hooks.js";
import { resolveBeside } from "./resolve.js";

export function typeOf({ type, url }: Target): string | undefined {
  return type === "any" ? exactTypeOf(kindOfURL(url)) : type;
}

/** Hooks want the specifier as it was written. But one may answer a bridge otherwise than it did the importer. */
export function namesSameFromBridge({ specifier, importer, url, isGuess, resolve }: Target): boolean {
  if (!importer.startsWith("file:")) return false;
  if (isGuess || url === importer.slice(0, importer.lastIndexOf("/")) + specifier.slice(1)) return true;
  if (isRelative(specifier) && url === new URL(specifier, importer).href) return true;
  return (!!resolve && !hasHooks(resolve)) || unlessThrows(() => resolveBeside(importer)?.(specifier)) === url;
}

function runImport(head: string, specifier: string, target: Target): Exports {
  const { importer, allowsCycles } = target;
  const type = typeOf(target);
  const attributes = type ? ` with { type: ${JSON.stringify(type)} }` : "";
  const importSync = (): Exports => runBridge(`${head} from ${JSON.stringify(specifier)}${attributes};`, importer);
  return allowsCycles ? allowingCycles(importSync) : importSync();
}

/** Adds a resolve hook that passes the bridge's request on as the importer's, and removes it before evaluation. */
function runAsImporter(head: string, target: Target, registerHooks: RegisterHooks): Exports {
  const alias = `as-imported ${target.specifier}`;
  const hooks = registerHooks({
    resolve(specifier, context, next) {
      if (specifier !== alias) return next(specifier, context);
      hooks.deregister();
      return next(target.specifier, { ...context, parentURL: target.importer });
    },
  });
  try {
    return runImport(head, alias, target);
  } finally {
    hooks.deregister();
  }
}

/** @param head An import or export declaration, as far as `from`. */
export function importByBridge(head: string, target: Target): Exports {
  const { specifier, importer, url, isGuess } = target;
  if (!isGuess && skipsHooks()) {
    // A query that a hook added is for that hook to read, and without it would make a second instance.
    const query = /[?#].*/s.exec(specifier.slice(1))?.[0] ?? "";
    const plain = url.replace(/^((?:file|node):[^?#]*).*/s, (_, path: string) => path + query);
    // No hook will see the attribute, so it must be the one that Node wants for that file.
    return runImport(head, plain, { ...target, type: "any" });
  }
  // Node 22 refuses a specifier with a scheme of its own before any hook has seen it.
  const isRefused = /^(?!file:|node:|data:)[a-z][a-z\d+.-]*:/i.test(specifier) && nodeMajor() < 24;
  if (!isRefused && namesSameFromBridge(target)) return runImport(head, specifier, target);
  const { registerHooks } = modules() as { registerHooks?: RegisterHooks };
  if (registerHooks && importer.startsWith("file:")) return runAsImporter(head, target, registerHooks);
  return runImport(head, url, target);
}
