import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { buildAndRun, compileFile, createProject, nodeBinary, runNode } from "./harness/index.js";

export const ADD_WASM = Buffer.from(
  "0061736d0100000001070160027f7f017f030201000707010361646400000a09010700200020016a0b",
  "hex",
);

/** Exports the global `k`, which is 7. */
export const GLOBAL_WASM = Buffer.from("0061736d010000000606017f0041070b070501016b0300", "hex");

export const lines = (...each) => each.map((line) => `${line}\n`).join("");

export function run(files, output, options) {
  return buildAndRun(createProject(files), output, options);
}

/** What the program prints, provided that it succeeds. */
export async function printed(files, output, options) {
  const { stdout, stderr, status } = await run(files, output, options);
  if (status !== 0) throw new Error(`The program exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export function runFile({ directory }, name, options) {
  return runNode([join(directory, name)], { cwd: directory, ...options });
}

/** Compiles main.js, with any other files beside it. */
export function compile(code, options, files = {}) {
  return compileFile(createProject({ "main.js": code, ...files }), "main.js", options);
}

export function compileError(...args) {
  try {
    compile(...args);
  } catch (error) {
    return `${error.name}: ${stripVTControlCharacters(error.message)}`;
  }
  throw new Error("It compiled.");
}

/** Versions of Node to run on besides this one: NODE_MAJORS="22 24 26" installs and adds them. */
export const NODES = [
  [process.version, process.execPath],
  ...(process.env.NODE_MAJORS?.split(" ") ?? []).map((major) => [major, nodeBinary(major)]),
];
