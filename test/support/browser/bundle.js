// Bundles with code splitting, outside Jest's sandbox: node bundle.js <bundler> <node|browser> <input> <output>
import { join } from "node:path";

const [bundler, platform, root, outDir] = process.argv.slice(2);
const input = join(root, "main.js");

const bundlers = {
  async rollup() {
    const [{ rollup }, { nodeResolve }] = await Promise.all([import("rollup"), import("@rollup/plugin-node-resolve")]);
    const bundle = await rollup({ input, plugins: [nodeResolve({ exportConditions: [platform] })] });
    await bundle.write({ dir: outDir, format: "es" });
  },
  async esbuild() {
    const { build } = await import("esbuild");
    await build({ entryPoints: [input], outdir: outDir, bundle: true, splitting: true, format: "esm", platform });
  },
  async vite() {
    const { build } = await import("vite");
    await build({
      root,
      configFile: false,
      logLevel: "warn",
      ssr: { noExternal: true },
      build: {
        outDir,
        emptyOutDir: true,
        ssr: platform === "node" && input,
        // Some fixtures print the names of classes.
        rolldownOptions: { output: { keepNames: true } },
      },
      worker: { format: "es" },
    });
  },
};

await bundlers[bundler]();
