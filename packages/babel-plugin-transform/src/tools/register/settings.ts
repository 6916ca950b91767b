import { INSTALLED, PATTERNS_RULE, readOptions, type Options, type Settings } from "../../options.js";
import { isUnderCoverage } from "./cache-folder.js";

export function readSettings(): Settings {
  const text = process.env.PHASE_IMPORTS_OPTIONS || "{}";
  const example = 'such as { "defer": true, "barrels": true }';
  let options: unknown;
  try {
    options = JSON.parse(text);
  } catch (cause) {
    throw new Error(`PHASE_IMPORTS_OPTIONS must be JSON, ${example}, and is ${text}`, { cause });
  }
  const isObject = typeof options === "object" && options !== null && !Array.isArray(options);
  const isValid = ([name, value]: [string, unknown]): boolean =>
    (name === "defer" || name === "barrels") && PATTERNS_RULE.accepts(value);
  if (!isObject || !Object.entries(options as object).every(isValid))
    throw new Error(
      `PHASE_IMPORTS_OPTIONS takes "defer" and "barrels" in an object, ${example}, and is ${text}. Each must be ${PATTERNS_RULE.expected}.`,
    );
  // A module that is never run would lower the coverage.
  const isOff = isUnderCoverage() || process.env.PHASE_IMPORTS_EAGER === "1";
  return readOptions(isOff ? {} : (options as Options), INSTALLED);
}
