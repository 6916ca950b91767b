import { outputIsNewer } from "../shared/format.js";
import { newWorker } from "../source/worker.js";
import type { ModuleContext, ModuleDefinition } from "./definition.js";
import { importCallOf } from "./import-call.js";
import { createModule, type Binding, type Linker, type Module, type Request } from "./module.js";

const FORMAT = 1;

function notify({ watchers }: Binding): void {
  if (watchers) for (const watcher of watchers) watcher();
}

const reference: ModuleContext["reference"] = (getter, name) => ({
  get value() {
    return getter();
  },
  set value(_) {
    throw new TypeError(`Assignment to the import "${name}", which is constant.`);
  },
});

/** Makes a module from its compiled form. Its functions are hoisted, and none of its code has run. */
export function instantiate(linker: Linker, definition: ModuleDefinition, importMeta?: object): Module {
  if (definition.format > FORMAT) throw outputIsNewer();

  let bindings: Binding[] = [];
  const notifyAll = (): void => bindings.forEach(notify);
  const execute = (): unknown => {
    const result = body.next();
    if (!definition.async) notifyAll();
    else if (bindings.some(({ watchers }) => watchers)) void notifyAfter(result as Promise<unknown>, notifyAll);
    return result;
  };

  const module = createModule(linker, definition.id, execute, definition.async);
  module.meta = definition.meta;
  const body = (0, definition.body)({
    bind(getters, receiveImports) {
      bindings = getters.map((get) => ({ get }));
      module.receiveImports = receiveImports;
    },
    changed(binding, value) {
      notify(bindings[binding] as Binding);
      return value;
    },
    reference,
    import: importCallOf(module),
    newWorker,
    meta: importMeta,
  });
  const paused = body.next();
  if (definition.async) module.prepared = Promise.resolve(paused);

  const requests: Request[] = (module.requests = definition.requests ?? []);
  const entry = (request: number, name: string | null) => ({ request: requests[request] as Request, name });
  module.importEntries = definition.imports?.map(([request, name]) => entry(request, name)) ?? [];
  module.starExports = definition.stars?.map((request) => requests[request] as Request) ?? [];
  for (const [name, binding] of definition.exports ?? []) module.localExports.set(name, bindings[binding] as Binding);
  for (const [name, request, imported] of definition.reexports ?? [])
    module.indirectExports.set(name, entry(request, imported));

  if (definition.anonymousDefault !== undefined) {
    Object.defineProperty(bindings[definition.anonymousDefault]?.get(), "name", { value: "default" });
  }
  return module;
}

async function notifyAfter(finished: Promise<unknown>, notifyAll: () => void): Promise<void> {
  try {
    await finished;
    notifyAll();
  } catch {
    // The linker reports the error.
  }
}
