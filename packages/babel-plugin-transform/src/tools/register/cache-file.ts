// One file holds all that is cached for a program. Processes add a part each, and one that finds something stale writes
// it anew. A part is a line with its lengths, its index as JSON, and then the texts that the index points into.
import { unlessThrows } from "../../unless-throws.js";
import { replaceFile } from "../replace-file.js";
import { fs, hashOf } from "./builtins.js";

/** Where a text is, and its checksum. */
export type TextPlace = [start: number, length: number, checksum: string];

export interface Part<Index> {
  index: Index;
  /** Undefined if it is damaged. */
  textAt(place: TextPlace): string | undefined;
}

export class CacheFile<Index> {
  readonly parts: Part<Index>[] = [];
  /** A part counts only in the file that it was made for. Undefined if the file is missing or damaged. */
  #id: string | undefined;

  constructor(private readonly path: string) {
    const bytes = unlessThrows(() => fs.readFileSync(path)) ?? Buffer.alloc(0);
    for (let position = 0; position < bytes.length;) {
      const start = bytes.indexOf("\n", position) + 1;
      const [id, indexLength, textsLength, checksum] = bytes.toString("latin1", position, start - 1).split(" ");
      const [index, texts] = [
        bytes.subarray(start, start + Number(indexLength)),
        bytes.subarray(start + Number(indexLength)),
      ];
      position = start + Number(indexLength) + Number(textsLength);
      if (start === 0 || !(position <= bytes.length) || hashOf(index) !== checksum) {
        this.#id = undefined;
        break;
      }
      const textAt = ([from, length, expected]: TextPlace): string | undefined => {
        const text = texts.subarray(from, from + length);
        return hashOf(text) === expected ? text.toString() : undefined;
      };
      if (id === (this.#id ??= id)) this.parts.push({ index: JSON.parse(index.toString()) as Index, textAt });
    }
  }

  get canAdd(): boolean {
    return this.#id !== undefined && this.parts.length < 64;
  }

  /** @param indexWith Makes the index, and stores each text that it needs. */
  write(how: "add" | "replace", indexWith: (store: (text: string) => TextPlace) => Index): void {
    const texts: Buffer[] = [];
    let length = 0;
    const store = (text: string): TextPlace => {
      const bytes = Buffer.from(text);
      texts.push(bytes);
      return [(length += bytes.length) - bytes.length, bytes.length, hashOf(bytes)];
    };
    const index = Buffer.from(JSON.stringify(indexWith(store)));
    if (how === "replace") this.#id = Math.random().toString(36).slice(2);
    const part = Buffer.concat([
      Buffer.from(`${this.#id} ${index.length} ${length} ${hashOf(index)}\n`),
      index,
      ...texts,
    ]);
    if (how === "add") fs.appendFileSync(this.path, part, { mode: 0o600 });
    else replaceFile(this.path, part, 0o600);
  }
}
