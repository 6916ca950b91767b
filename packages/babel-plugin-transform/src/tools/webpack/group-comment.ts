// A comment in the importer of a wait module, which lists the deferred imports that it waits for.
import type { DeferredTarget } from "../../plan/generated.js";
import { hexHash } from "../../babel/outputs/webpack/request.js";

export interface GroupComment {
  targets: DeferredTarget[];
  /** They are those of an import call, and so their importer has run. */
  isCall?: boolean;
  runtime?: string;
}

const GROUP_COMMENT_START = " phase-imports ";

export function writeGroupComment(group: GroupComment): { id: string; comment: string } {
  const text = JSON.stringify(group).replaceAll("*/", "*\\/");
  const id = hexHash(text);
  return { id, comment: `${GROUP_COMMENT_START}${id} ${text} ` };
}

/** @param from Where to start looking, since a file's comments are read in order. */
export function readGroupComment(code: string, id: string, from = 0): (GroupComment & { end: number }) | undefined {
  const opening = `/*${GROUP_COMMENT_START}${id} `;
  const start = code.indexOf(opening, from);
  if (start < 0) return from > 0 ? readGroupComment(code, id) : undefined;
  const end = code.indexOf("*/", start);
  return { ...(JSON.parse(code.slice(start + opening.length, end)) as GroupComment), end };
}
