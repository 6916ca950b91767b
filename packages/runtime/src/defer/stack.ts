// A stack holds ten frames. Those of the runtime and of Node's loader would fill it before the import's first use.
import { isObject } from "../shared/values.js";

const RUNTIME_FOLDER = /[^\s(]*[\\/](?=v\d+[\\/][\w-]+\.js:\d)/;
const LOADER_FRAME = /node:internal\/modules\/|node:diagnostics_channel|Generator\.next \(<anonymous>\)/;
const ROOM_FOR_HIDDEN_FRAMES = 50;

/** A module's error is thrown again at each use, but keeps the stack of the first use, which ran the module. */
const traced = /* @__PURE__ */ new WeakSet<object>();

function splitStack(stack: unknown): { head: string[]; frames: string[] } {
  const head = typeof stack === "string" ? stack.split("\n") : [];
  return { head, frames: head.splice(head.findLastIndex((line) => !line.startsWith("    at ")) + 1) };
}

function currentFrames(limit: number): string[] {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, "stackTraceLimit", limit);
  const { stack } = new Error();
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  return splitStack(stack).frames;
}

/** Rewrites the stack of an error that is passing through, so that the program's own callers follow its origin. */
export function showCallers(error: unknown): unknown {
  if (!isObject(error) || traced.has(error)) return error;
  traced.add(error);
  const { head, frames } = splitStack((error as Error).stack);
  if (frames.length === 0) return error;

  const limit = Error.stackTraceLimit;
  const current = currentFrames(limit + ROOM_FOR_HIDDEN_FRAMES);
  // In a bundle there is none, since the runtime shares its file with the program.
  const ownFolder = RUNTIME_FOLDER.exec(current[0] ?? "")?.[0];
  if (!ownFolder) return error;

  const isProgram = (frame: string): boolean => !frame.includes(`${ownFolder}v`) && !LOADER_FRAME.test(frame);
  const callers = current.filter(isProgram);
  const origin = frames.filter((frame) => isProgram(frame) && !callers.includes(frame));
  Reflect.set(error, "stack", [...head, ...origin, ...callers.slice(0, limit)].join("\n"));
  return error;
}
