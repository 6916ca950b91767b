import { readFileSync } from "node:fs";
import { join } from "node:path";
import { nodeBinary, runNode, toolset } from "../support/harness/index.js";
import { expectToPrint, useChromium } from "../support/browser/chromium.js";
import { ADD_WASM } from "../support/programs.js";
import { createInstalledProject } from "../support/tools/installed.js";
import { withServer } from "../support/tools/servers.js";

const open = useChromium();
const tools = toolset("next");
const next = join(tools, "next/dist/bin/next");
const env = { ...process.env, NODE_ENV: undefined, NEXT_TELEMETRY_DISABLED: "1" };

function createApp(extraFiles) {
  const { source } = createInstalledProject(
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
      ...extraFiles,
    },
    tools,
  );
  return source;
}

const PAGE = "<h1>TitleTitle</h1><button>Label</button><i>Badge</i>";
const build = (cwd, ...flags) =>
  runNode([next, "build", ...flags], { cwd, env, node: nodeBinary(24), timeout: 280_000 });
const withNext = (cwd, args, use) =>
  withServer((port) => [next, ...args, "-H", "127.0.0.1", "-p", port], { cwd, env }, use);

test("next build --webpack defers in server and client components, and has Wasm sources in a browser and at the edge", async () => {
  const app = createApp({
    "app/add.wasm": ADD_WASM,
    "app/sum.js": `
      import source add from "./add.wasm";
      export const sum = async (a, b) => (await WebAssembly.instantiate(add)).exports.add(a, b);
    `,
    "app/client/page.js": `
      "use client";
      import { useEffect } from "react";
      import defer * as maths from "../sum.js";
      export default function Page() {
        useEffect(() => void maths.sum(1, 2).then(console.log), []);
        return <link rel="icon" href="data:," />;
      }
    `,
    "app/edge/route.js": `
      import { sum } from "../sum.js";
      export const runtime = "edge";
      export const GET = async () => new Response(String(await sum(3, 4)));
    `,
  });
  const { status, stdout, stderr } = await build(app, "--webpack");
  expect({ status, ...(status !== 0 && { stderr }) }).toEqual({ status: 0 });
  expect(stdout + stderr).not.toContain("UNUSED RUNS");
  // Next.js warns of any top-level await in a page, and so of the one that fetches Wasm.
  const warned = [...(stdout + stderr).matchAll(/(?<=\n\n)\.\/[\w./]+/g)].map(([name]) => name);
  expect(warned).toEqual(["./app/add.wasm"]);
  expect(readFileSync(join(app, ".next/server/app/index.html"), "utf8")).toContain(PAGE);
  await withNext(app, ["start"], async (origin) => {
    expect(await (await fetch(`${origin}/edge`)).text()).toBe("7");
    await expectToPrint(await open({ server: { origin, close() {} }, path: "/client" }), ["3"]);
  });
}, 300_000);

test("next dev --webpack does too", async () => {
  const log = await withNext(createApp(), ["dev", "--webpack"], async (origin) => {
    expect(await (await fetch(origin)).text()).toContain(PAGE);
  });
  expect(log).not.toContain("UNUSED RUNS");
}, 300_000);

test("under Turbopack the build fails, and names --webpack", async () => {
  const { status, stdout, stderr } = await build(createApp());
  expect(status).not.toBe(0);
  expect(stdout + stderr).toMatch(/Cannot defer .*Turbopack has no way to.*next build --webpack/);
}, 300_000);
