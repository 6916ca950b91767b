// Bundlers that cannot follow host mode's output. Exact mode serves them.
import type { Output } from "../output.js";
import type { SourceFile } from "../source-file.js";

export function cannotFollow(bundler: string, { settings }: SourceFile): string {
  const ownPlugin = (tool: string): string => `"${settings.loader.replace(/[^/]+$/, tool)}"`;
  const first = /esbuild/i.test(bundler)
    ? `Use the plugin ${ownPlugin("esbuild")} in place of this one, or`
    : /vite|roll/i.test(bundler)
      ? `With Vite, use the plugin ${ownPlugin("vite")} in place of this one. Or use`
      : "Use";
  return (
    `${bundler} cannot follow host mode's output. ${first} { mode: "exact", entries: [...] }, ` +
    'or { host: "node" } if the import stays outside the bundle'
  );
}

export const turbopack: Output = {
  isBundler: true,
  // Next.js has one name for both its bundlers, and sets this for its own loaders to tell by.
  isCaller: ({ name }) => name.startsWith("next-babel") && !!process.env.TURBOPACK,
  whyUnsupported: () => "Turbopack has no way to. Run `next dev --webpack` and `next build --webpack`",
};

export const otherBundler: Output = {
  isBundler: true,
  isCaller: ({ name }) => /rollup|rolldown|vite|esbuild|parcel|babelify|turbo/i.test(name),
  whyUnsupported: (file) => cannotFollow(file.caller.name, file),
};
