export const REQUEST_PREFIX = "phase-imports:";

/** `node:crypto` is slow to load, and Babel's plugin shares a file with this. */
export const shortHash = (text: string): string =>
  process.getBuiltinModule("crypto").hash("sha256", text, "base64url").slice(0, 8);

/** Gives each generated module a short name, and remembers what it stands for. */
export class GeneratedNames<Request extends { make: string }> {
  readonly #known = new Map<string, { generated: Request; importer: string }>();

  /** @param place Tells apart modules that hold the same, without naming the machine's folders. */
  add(generated: Request, importer: string, place: string): string {
    const name = `${generated.make}-${shortHash(JSON.stringify([generated, place]))}`;
    if (!this.#known.has(name)) this.#known.set(name, { generated, importer });
    return REQUEST_PREFIX + name;
  }

  get(name: string): { generated: Request; importer: string } | undefined {
    return this.#known.get(name);
  }
}
