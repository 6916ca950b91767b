// Most magic comments are about the chunk, and mean the same on the import of a generated module. These two do not.
const EXPORTS = /\b((?:webpack|rspack)Exports\s*:\s*)(\[[^\]]*\]|"[^"]*"|'[^']*')/;
const WEAK = /\b((?:webpack|rspack)Mode\s*:\s*)(["'`])weak\2/;

export class MagicComments {
  constructor(private readonly texts: string[] = []) {}

  /** The only exports that the user wants. */
  get names(): string[] | undefined {
    const list = EXPORTS.exec(this.texts.join())?.[2];
    return list === undefined ? undefined : [...list.matchAll(/(["'`])(.*?)\1/g)].map((match) => match[2] as string);
  }

  get isWeak(): boolean {
    return WEAK.test(this.texts.join());
  }

  /** For the import of the module itself. */
  get asWritten(): string {
    return this.texts.map((text) => `/*${text}*/ `).join("");
  }

  get forGenerated(): string {
    return this.asWritten.replace(EXPORTS, '$1"default"').replace(WEAK, '$1"eager"');
  }

  /** For a module that a context has found, and has given its chunk. */
  get withinChunk(): string[] {
    const { names } = this;
    const mode = `webpackMode: "${this.isWeak ? "weak" : "eager"}"`;
    return names ? [mode, `webpackExports: ${JSON.stringify(names)}`] : [mode];
  }
}
