// Host mode's rewrite for the Vite and esbuild plugins. It edits the text, and so needs neither Babel's core nor its printer.
import type MagicString from "magic-string";
import { applyOption, editDeclarations } from "./declarations.js";
import type { TextHost } from "./bundler.js";
import { editCalls } from "./import-calls.js";
import type { RewriteNeeds } from "../plan/screen.js";
import { TextFile } from "./text-file.js";

export interface TextInput {
  code: string;
  filename: string;
  root: string;
  /** A name whose extension says how to read the code, if the file's own does not. */
  dialect?: string;
}

/** Undefined if nothing has changed. */
export async function rewriteText(
  input: TextInput,
  needs: RewriteNeeds,
  host: TextHost,
): Promise<MagicString | undefined> {
  const { phaseImports, hasAnyType, option, guards } = needs;
  const hasCalls = guards || hasAnyType || phaseImports.some(({ isCall }) => isCall);
  let file: TextFile;
  try {
    file = new TextFile(input.code, input.filename, input.root, input.dialect);
    if (hasCalls) file.program.getPath();
  } catch (error) {
    // A file with no phase syntax is the bundler's to read.
    if (phaseImports.length > 0) throw error;
    return undefined;
  }
  await editDeclarations(file, host);
  if (option) await applyOption(file, host, option);
  if (hasCalls) await editCalls(file, host, guards || phaseImports.length > 0);
  await host.finish?.(file);
  return file.text.hasChanged() ? file.text : undefined;
}
