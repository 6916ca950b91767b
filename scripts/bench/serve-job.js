// Starts Vite's development server in a fresh process, has it transform every module, and prints the time and memory.
import { createViteServer } from "../../test/support/harness/plugins.js";

const [source, variant] = process.argv.slice(2);
const vite = { server: { middlewareMode: true, ws: false } };
const { server } = await createViteServer(source, { vite, watch: null, bare: variant === "bare" });
const { client } = server.environments;
const urls = new Set(["/main.js"]);
for (const url of urls) {
  await client.transformRequest(url);
  for (const module of (await client.moduleGraph.getModuleByUrl(url)).importedModules) urls.add(module.url);
}
console.log(JSON.stringify({ time: performance.now(), memory: process.resourceUsage().maxRSS / 1000 }));
await server.close();
