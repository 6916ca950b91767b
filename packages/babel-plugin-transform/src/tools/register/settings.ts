import { INSTALLED, readBundlerOptions, type BundlerOptions, type Settings } from "../../options.js";
import { isUnderCoverage } from "./coverage.js";

export function readSettings(): Settings {
  const text = process.env.PHASE_IMPORTS_OPTIONS || "{}";
  let settings: Settings;
  try {
    settings = readBundlerOptions(JSON.parse(text) as BundlerOptions, INSTALLED);
  } catch (cause) {
    const rule =
      cause instanceof SyntaxError
        ? "PHASE_IMPORTS_OPTIONS must be JSON"
        : 'PHASE_IMPORTS_OPTIONS takes "defer" and "barrels" in an object';
    const example = '{ "defer": true, "barrels": true }';
    throw new Error(`${rule}, such as ${example}, and is ${text}. ${(cause as Error).message}`, {
      cause,
    });
  }
  // A module that is never run would lower the coverage.
  const isOff = isUnderCoverage() || process.env.PHASE_IMPORTS_EAGER === "1";
  return isOff ? { ...settings, defer: false, barrels: false } : settings;
}
