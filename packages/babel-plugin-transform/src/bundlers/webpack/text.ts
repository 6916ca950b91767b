import { quote } from "../quote.js";
import type { LoaderRun } from "./loader-run.js";

export function importRuntime(bundler: LoaderRun): string {
  return `import * as phase from ${quote(`${bundler.origin.runtime}/v2/bundle`)};`;
}
