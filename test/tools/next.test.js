import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";

const { createProject, nodeBinary, repositoryRoot, runNode, toolset } = harness;
const tools = toolset("next");
const next = join(tools, "next/dist/bin/next");
const env = { ...process.env, NODE_ENV: undefined, NEXT_TELEMETRY_DISABLED: "1" };

function createApp() {
  const { source } = createProject(
    {
      "package.json": '{ "name": "app" }',
      ".babelrc": '{ "presets": ["next/babel"], "plugins": ["@phase-imports/transform"] }',
      "next.config.js": "module.exports = { experimental: { cpus: 1 }, devIndicators: false };",
      "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
      "app/unused.js": 'console.log("UNUSED RUNS"); export const text = "never";',
      "app/title.js": 'export const text = "Title";',
      "app/parts/label.js": '"use client"; export const text = "Label"; export const Badge = () => <i>Badge</i>;',
      "app/button.js": `
        "use client";
        import { useState } from "react";
        import defer * as unused from "./unused.js";
        import defer * as label from "./parts/label.js";
        export function Button() {
          const [name, setName] = useState("");
          return <button onClick={() => import.defer(\`./parts/\${name}.js\`).then(setName)}>{name ? unused.text : label.text}</button>;
        }
      `,
      "app/page.js": `
        import defer * as unused from "./unused.js";
        import defer * as title from "./title.js";
        import defer * as label from "./parts/label.js";
        import { Button } from "./button.js";
        export default async function Page() {
          const again = await import.defer("./title.js");
          return <main><h1>{globalThis.never ? unused.text : title.text + again.text}</h1><Button /><label.Badge /></main>;
        }
      `,
    },
    { tools },
  );
  // Where npm would put it.
  for (const name of ["dist", "package.json"])
    cpSync(join(repositoryRoot, "packages/runtime", name), join(source, "node_modules/@phase-imports/runtime", name), {
      recursive: true,
    });
  return source;
}

const PAGE = "<h1>TitleTitle</h1><button>Label</button><i>Badge</i>";
const build = (cwd, ...flags) =>
  runNode([next, "build", ...flags], { cwd, env, node: nodeBinary(24), timeout: 280_000 });

test("next build --webpack defers in server and client components", async () => {
  const app = createApp();
  const { status, stdout, stderr } = await build(app, "--webpack");
  expect({ status, ...(status !== 0 && { stderr }) }).toEqual({ status: 0 });
  expect(stdout + stderr).not.toMatch(/UNUSED RUNS|with warnings/);
  expect(readFileSync(join(app, ".next/server/app/index.html"), "utf8")).toContain(PAGE);
}, 300_000);

test("next dev --webpack does too", async () => {
  const server = spawn(nodeBinary(24), [next, "dev", "--webpack", "-H", "127.0.0.1", "-p", "0"], {
    cwd: createApp(),
    env,
    detached: true,
  });
  let log = "";
  const ready = new Promise((resolve, reject) => {
    server.on("exit", () => reject(new Error(log)));
    for (const stream of [server.stdout, server.stderr])
      stream.on("data", (data) => /Ready in/.test((log += stripVTControlCharacters(String(data)))) && resolve());
  });
  try {
    await ready;
    expect(await (await fetch(/http:\/\/127\.0\.0\.1:\d+/.exec(log)[0])).text()).toContain(PAGE);
    expect(log).not.toContain("UNUSED RUNS");
  } finally {
    if (server.exitCode === null) await Promise.all([once(server, "exit"), process.kill(-server.pid)]);
  }
}, 300_000);

test("under Turbopack the build fails, and names --webpack", async () => {
  const { status, stdout, stderr } = await build(createApp());
  expect(status).not.toBe(0);
  expect(stdout + stderr).toMatch(/Cannot defer .*Turbopack has no way to.*next build --webpack/);
}, 300_000);
