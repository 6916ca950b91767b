import { dirname } from "node:path";
import { getOrCreate } from "../../memo.js";
import type { Resolve } from "../../scan/module-graph.js";
import type { Resolution } from "../../scan/nodes.js";

/** A bundler's resolver is slow to call, so each question is asked once. */
export class ResolverCache {
  readonly #answers = new Map<string, Promise<Resolution>>();

  /** @param goesByImporter The answer may differ between the files of one folder, as a plugin's can. */
  constructor(private readonly goesByImporter: boolean) {}

  resolve(specifier: string, importer: string, ask: Resolve<Promise<Resolution>>): Promise<Resolution> {
    const key = `${this.goesByImporter ? importer : dirname(importer)}\0${specifier}`;
    return getOrCreate(this.#answers, key, () => ask(specifier, importer));
  }
}
