// Runs the frozen modules of the working directory in Vite's module runner.
import { createViteServer, NO_PORT } from "../support/harness/plugins.js";
import { replay } from "./vite.js";

const vite = { ...NO_PORT, plugins: [replay(process.cwd())] };
const { server } = await createViteServer(process.cwd(), { bare: true, vite, watch: null });
await server.environments.ssr.runner.import("/main.js");
await server.close();
