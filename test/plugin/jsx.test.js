// JSX that is left for a later compiler, as with TypeScript's "preserve". A tag can hold no call.
import { transformSync } from "@babel/core";
import { build, createProject, readTree, writeTree } from "../support/harness/index.js";
import { lines, runFile } from "../support/programs.js";

const UI = 'console.log("ui"); export const Button = () => "button"; export default () => "default";';
const H = "const React = { createElement: (component) => component() };";

async function print(main, output, plugin) {
  const babel = { plugin, parserOpts: { plugins: ["jsx"] } };
  const built = await build(createProject({ "ui.js": UI, "main.js": `${H}\n${main}` }), output, { babel });
  const preserved = String(readTree(built.directory)["main.js"]);
  expect(preserved).toContain("/>");
  const { code } = transformSync(preserved, { configFile: false, presets: ["@babel/preset-react"] });
  writeTree(built.directory, { "main.js": code });
  const { stdout, stderr } = await runFile(built, "main.js");
  return stdout + stderr;
}

describe.each(["esm", "exact"])("as %s", (output) => {
  test.each([
    ["a deferred namespace", 'import defer * as ui from "./ui.js"; const draw = () => <ui.Button />;', {}, "button"],
    [
      "one that escapes",
      'import defer * as ui from "./ui.js"; const draw = () => [ui].map(() => <ui.Button />).join();',
      {},
      "button",
    ],
    [
      "names that the option defers",
      'import Main, { Button } from "./ui.js"; export function draw() { return <Main /> + " " + <Button />; }',
      { defer: true },
      "default button",
    ],
    [
      "a namespace that the option defers",
      'import * as ui from "./ui.js"; const draw = () => <ui.Button />;',
      { defer: true },
      "button",
    ],
  ])("a tag evaluates %s", async (_, declarations, plugin, drawn) => {
    const main = `${declarations} console.log("main"); console.log(draw());`;
    expect(await print(main, output, plugin)).toBe(lines("main", "ui", drawn));
  });
});
