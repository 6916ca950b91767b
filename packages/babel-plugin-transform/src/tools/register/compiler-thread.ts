// The compiler has a thread of its own, so that it shares no module and no global with the program. It may be needed
// while the program is half-way through loading a package that Babel uses too.
import type { MessagePort } from "node:worker_threads";
import type { Settings } from "../../options.js";
import { unlessThrows } from "../../unless-throws.js";
import { resolverFlags } from "../node-flags.js";
import { fs, modules, paths, urls } from "./builtins.js";
import { isUnderCoverage } from "./coverage.js";
import type { Compile } from "./compile.js";

export interface Compiler {
  compile: Compile;
  digestOf: (path: string) => string;
}

export interface ThreadRequest {
  name: keyof Compiler;
  args: unknown[];
}

export interface ThreadResponse {
  warnings: string[];
  result?: unknown;
  error?: unknown;
}

export interface ThreadData {
  settings: Settings;
  conditions: string[];
  /** The folder of Node's compile cache. */
  codeCache: string | undefined;
  /** Coverage needs a source map. */
  needsMaps: boolean;
  port: MessagePort;
  answered: Int32Array;
}

const POLL_INTERVAL_MS = 200;
const PROGRESS_AFTER_MS = 1000;

/** Writes after the cursor and leaves that in place, since the program may be in mid-line. False if there is no terminal. */
function showProgress(text: string): boolean {
  return process.getBuiltinModule("tty").isatty(2) && !!unlessThrows(() => fs.writeSync(2, `\x1b7${text}\x1b[K\x1b8`));
}

function plugAndPlayFlags(file: string): string[] {
  if (!process.versions.pnp) return [];
  const manifest = modules.createRequire(file).resolve("pnpapi");
  // Babel 8 is made of ES modules, and those need Yarn's loader.
  const loader = paths.join(manifest, "../.pnp.loader.mjs");
  return ["--require", manifest, ...(fs.existsSync(loader) ? ["--loader", urls.pathToFileURL(loader).href] : [])];
}

/** Its calls block, as a `load` hook must. */
export function startCompiler(file: string, settings: Settings, codeCache: string | undefined): Compiler {
  const { MessageChannel, Worker, receiveMessageOnPort } = process.getBuiltinModule("worker_threads");
  const { port1: port, port2 } = new MessageChannel();
  const { flags, conditions } = resolverFlags();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(file, {
    workerData: {
      settings,
      conditions,
      codeCache,
      needsMaps: isUnderCoverage(),
      port: port2,
      answered,
    } satisfies ThreadData,
    transferList: [port2],
    // The program's hooks and flags are not for the compiler, but for those by which Node resolves the program's imports.
    // Under Plug'n'Play, only Yarn's hooks can find either.
    execArgv: [...plugAndPlayFlags(file), ...flags, "--experimental-import-meta-resolve"],
    env: { PHASE_IMPORTS_EXPLAIN: process.env.PHASE_IMPORTS_EXPLAIN ?? "" },
    stdout: true,
    stderr: true,
  });
  // Its death is noticed below.
  worker.on("error", () => undefined).unref();
  // Anything written to these, such as a warning of Node's, would keep the program from ending.
  for (const stream of [worker.stdout, worker.stderr]) stream.destroy();

  /** A blocked thread gets no `exit` event. But `postMessage` returns false once the other end has closed. */
  const isGone = (): boolean => (port.postMessage(null) as unknown) === false;

  let [spent, files] = [0, 0];
  let failure: Error | undefined;

  function ask<Name extends keyof Compiler>(name: Name, args: Parameters<Compiler[Name]>): ReturnType<Compiler[Name]> {
    if (failure) throw failure;
    const start = performance.now();
    Atomics.store(answered, 0, 0);
    port.postMessage({ name, args } satisfies ThreadRequest);
    let isShown = false;
    do {
      if (!isShown && spent + performance.now() - start > PROGRESS_AFTER_MS)
        isShown = showProgress(`phase-imports: compiling file ${files + 1}, for later runs too`);
    } while (Atomics.wait(answered, 0, 0, POLL_INTERVAL_MS) === "timed-out" && !isGone());
    // The program may print next.
    if (isShown) showProgress("");
    [spent, files] = [spent + performance.now() - start, files + 1];
    if (Atomics.load(answered, 0) === 0) {
      failure = new Error(
        `The compiler of phase-imports stopped on ${args[0]}. Give Node more memory, or install the packages again.`,
      );
      console.warn(`PhaseImportsWarning: ${failure.message} The options do not apply to the rest of this run.`);
      throw failure;
    }
    const { warnings, result, error } = receiveMessageOnPort(port)?.message as ThreadResponse;
    for (const warning of warnings) console.warn(warning);
    if (error) throw error;
    return result as ReturnType<Compiler[Name]>;
  }

  return { compile: (...args) => ask("compile", args), digestOf: (path) => ask("digestOf", [path]) };
}
