// Why Node would not import a module synchronously.
import { errorCode, errorMessage } from "../../shared/values.js";
import type { Refusal, Target } from "../../platform/platform.js";
import { nodeMajor } from "./hooks.js";
import { isHooked } from "./resolve.js";

export const RUNNING: Refusal = { kind: "running", reason: "it or a dependency is still running. Use it later" };

const nodeFlags = (): string => `${process.execArgv.join(" ")} ${process.env.NODE_OPTIONS}`;

function isRace(error: unknown): boolean {
  const code = errorCode(error);
  const message = errorMessage(error);
  if (code === "ERR_REQUIRE_ESM_RACE_CONDITION") return true;
  // Older versions stumble over a module that an import() has begun to load.
  if (/reading 'getStatus'\)\n.*node:internal/.test(String((error as Error | undefined)?.stack))) return true;
  if (code === "ERR_VM_MODULE_LINK_FAILURE") return /is not in cache|not been linked/.test(message);
  return code === "ERR_INTERNAL_ASSERTION" && /not yet fully loaded|module status/.test(message);
}

function race(): Refusal {
  const wayOut =
    nodeMajor() < 24
      ? `Node ${nodeMajor()} cannot finish that synchronously. Await that import() first, or upgrade to Node 24`
      : "under module.register hooks Node cannot finish that synchronously. Await that import() first, or use module.registerHooks";
  return { kind: "loading", reason: `an import() is loading it or a module under it, and ${wayOut}` };
}

/** Undefined if the fault is the program's. */
export function refusalOf(error: unknown): Refusal | undefined {
  const code = errorCode(error);
  if (code === "ERR_REQUIRE_CYCLE_MODULE") return RUNNING;
  if (code === "ERR_REQUIRE_ASYNC_MODULE") return { kind: "async", reason: "a module under it uses top-level await" };
  if (isRace(error)) return race();
  const unsupported = (what: string, major: number): Refusal => ({
    kind: "unsupported",
    reason: `Node ${nodeMajor()} cannot load ${what} synchronously. Upgrade to Node ${major}`,
  });
  if (code === "ERR_METHOD_NOT_IMPLEMENTED") return unsupported("an ES module's imports on the hooks thread", 24);
  if (code !== "ERR_INTERNAL_ASSERTION") return undefined;
  if (errorMessage(error).includes("WASM")) return unsupported("an ordinary import of Wasm", 24);
  if (!/getModuleJobForRequire/.test(String((error as Error).stack))) return undefined;
  // These two assertions look alike, but Node 22 imports an addon only under this flag.
  const importsAddons = /--experimental[-_]addon[-_]modules/.test(nodeFlags());
  return unsupported(importsAddons ? "an import of a native addon" : "a URL of that scheme", 24);
}

/** The compiler reads the files as they are on disk, under Node's default conditions. */
export function adviceOnAwait({ importer }: Target): string {
  // The compiler has Yarn's hooks too.
  const hasOtherHooks = !process.versions.pnp && isHooked(importer);
  const couldSee =
    !importer.includes("/node_modules/") && !/(^|\s)(-C|--conditions)\b/.test(nodeFlags()) && !hasOtherHooks;
  const recompile =
    "If that is new, compile the importer again, after clearing any Babel cache (node_modules/.cache). Otherwise load";
  return `which the compiler did not see. ${couldSee ? recompile : "Load"} it with import()`;
}
