// A comment in the importer of a wait module, which lists the deferred imports that it waits for.
import type { DeferredTarget } from "../generated.js";
import { hashOf } from "./request.js";

export interface Note {
  targets: DeferredTarget[];
  /** They are those of an import call, and so their importer has run. */
  isCall?: boolean;
  runtime?: string;
}

export const NOTE_START = " phase-imports ";

export function writeNote(note: Note): { id: string; comment: string } {
  const text = JSON.stringify(note).replaceAll("*/", "*\\/");
  const id = hashOf(text);
  return { id, comment: `${NOTE_START}${id} ${text} ` };
}

/** @param from Where to start looking, since a file's notes are read in order. */
export function readNote(code: string, id: string, from = 0): { note: Note; end: number } | undefined {
  const opening = `/*${NOTE_START}${id} `;
  const start = code.indexOf(opening, from);
  if (start < 0) return from > 0 ? readNote(code, id) : undefined;
  const end = code.indexOf("*/", start);
  return { note: JSON.parse(code.slice(start + opening.length, end)) as Note, end };
}
