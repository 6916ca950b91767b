// The deferred imports that a wait module holds, as its request lists them: "runtime,flags:specifier:name:name,…".
// The request stands three times in a development bundle, so this is as short as it can be.
import type { DeferredTarget } from "../../../plan/generated.js";
import { percentEncode } from "./request.js";

/** Neither a dot nor a slash stays, so that no pattern for a file's name matches the request. */
const encode = (text: string): string =>
  percentEncode(text, /[^\w@./-]/gu)
    .replaceAll(".", "+")
    .replaceAll("/", "~");

const decode = (text: string): string => decodeURIComponent(text.replaceAll("+", ".").replaceAll("~", "/"));

function writeTarget({ specifier, type, names, byOption }: DeferredTarget): string {
  const flags = `${byOption ? "o" : ""}${type === "json" ? "j" : ""}${names ? "" : "w"}`;
  return [flags, specifier, ...(names ?? [])].map(encode).join(":");
}

function readTarget(text: string): DeferredTarget {
  const [flags = "", specifier = "", ...names] = text.split(":").map(decode);
  return {
    specifier,
    type: flags.includes("j") ? "json" : undefined,
    names: flags.includes("w") ? undefined : names,
    byOption: flags.includes("o"),
  };
}

/** @param runtime Undefined for the one that is installed with the plugin. */
export function writeTargetList(targets: DeferredTarget[], runtime = ""): string {
  return [encode(runtime), ...targets.map(writeTarget)].join();
}

export function readTargetList(list: string): { targets: DeferredTarget[]; runtime?: string } {
  const [runtime = "", ...targets] = list.split(",");
  return { runtime: decode(runtime) || undefined, targets: targets.map(readTarget) };
}

/** The key of a target in its wait module's table. It is short, since minifiers do not rename properties. */
export const keyAt = (index: number): string => String.fromCharCode(97 + (index % 26)) + (Math.floor(index / 26) || "");
