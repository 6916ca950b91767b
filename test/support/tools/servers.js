import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { nodeBinary } from "../harness/index.js";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return String(port);
}

/**
 * Runs a tool's own server for as long as `use` does, and gives what it printed.
 *
 * @param argsFor Node's arguments, for a port on 127.0.0.1.
 */
export async function withServer(argsFor, { cwd, env }, use) {
  const port = await freePort();
  const options = { cwd, env: { ...env, HOST: "127.0.0.1", PORT: port }, detached: true };
  const server = spawn(nodeBinary(24), argsFor(port), options);
  let log = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (data) => (log += data));
  const printed = () => stripVTControlCharacters(log);
  try {
    while (!printed().includes(`127.0.0.1:${port}`)) {
      if (server.exitCode !== null) throw new Error("The server stopped.");
      await setTimeout(50);
    }
    await use(`http://127.0.0.1:${port}`);
    return printed();
  } catch (error) {
    error.message += `\nThe server printed:\n${printed()}`;
    throw error;
  } finally {
    if (server.exitCode === null) await Promise.all([once(server, "exit"), process.kill(-server.pid)]);
  }
}
