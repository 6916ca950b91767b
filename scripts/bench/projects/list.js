/** Input for the two tools that read TypeScript. */
const SHAPES = {
  "tsconfig.json": '{ "compilerOptions": { "strict": true, "lib": ["es2022"], "types": [] }, "files": ["shapes.ts"] }',
  "package.json": '{ "name": "shapes" }',
  // TypeDoc's highlighter gives up on a line after 500 ms, so a slow grammar would make its output vary.
  "README.md": "# Shapes\n\nSee {@link Drawing}.\n\n> [!NOTE]\n> Flat ones only.\n\n```json\n[1, true]\n```\n",
  "broken.ts": "export const side: number = 'wide';\nexport type Broken = Missing;\n",
  "shapes.ts": `
    export enum Unit { Pixel = "px", Point = "pt" }
    /** @category Shapes */
    export interface Circle { kind: "circle"; /** @minimum 0 */ radius: number }
    /** @deprecated Use {@link Nothing}. */
    export interface Polygon { kind: "polygon"; points: [x: number, y: number, ...rest: number[]][] }
    export type Shape = Circle | Polygon;
    export type Tree<T> = { value: T; children?: Tree<T>[] };
    export type Handlers = { [K in Shape["kind"] as \`on-\${K}\`]?: (shape: Shape) => void };
    export type Item<T> = T extends (infer U)[] ? U : never;
    export const LIMITS = { sides: 12, units: ["px", "pt"] } as const;
    export abstract class Layer { /** Its name. */ name = ""; protected depth = 0 }
    export class Drawing extends Layer {
      shapes!: Tree<Shape>;
      unit?: Unit;
      point?: Item<Polygon["points"]>;
      limit?: keyof typeof LIMITS;
      style?: Omit<Circle, "kind"> & Record<string, unknown>;
      handlers?: Handlers;
      created?: Date;
    }`,
};

/** `copies` has the packages to compile, by the folder that each is copied to. `commands` has each one's exit code. */
export const PROJECTS = [
  {
    name: "typedoc",
    host: "Node",
    packages: ["typedoc@0.28.14", "typescript@5.9.2"],
    copies: { ".": "typedoc" },
    folder: "dist",
    main: "dist/lib/cli.js",
    files: SHAPES,
    commands: {
      "--version": 0,
      "--help": 0,
      "--showConfig": 0,
      "--unknown": 1,
      "shapes.ts --disableGit --disableSources --out html --json docs.json": 0,
      "shapes.ts --disableSources --lang ja --router structure": 0,
      "shapes.ts --emit none --validation.notDocumented --treatValidationWarningsAsErrors": 4,
    },
  },
  {
    name: "ts-json-schema-generator",
    host: "webpack",
    packages: ["ts-json-schema-generator@2.4.0"],
    copies: { ".": "ts-json-schema-generator" },
    presets: ["@babel/preset-typescript"],
    webpack: {
      entry: "./ts-json-schema-generator.ts",
      resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
      // TypeScript finds its libraries beside its own file.
      externals: { typescript: "commonjs typescript" },
    },
    files: SHAPES,
    commands: {
      "--version": 0,
      "--help": 0,
      "--path shapes.ts": 0,
      "--path shapes.ts --type Drawing --expose all --markdown-description --out out/schema.json": 0,
      "--path shapes.ts --type Shape --expose none --no-top-ref --strict-tuples --minify": 0,
      "--path shapes.ts --type Handlers --functions fail": 1,
      "--path shapes.ts --type Missing": 1,
      "--path broken.ts": 1,
    },
  },
  {
    name: "@redocly/openapi-core",
    host: "Jest",
    packages: ["@redocly/openapi-core@1.25.0", "outdent@0.7.1"],
    copies: { "packages/core": "@redocly/openapi-core" },
    presets: ["@babel/preset-typescript"],
    // It is written for tsc without `esModuleInterop`: it calls namespaces, and spies on them.
    plugins: [["@babel/transform-modules-commonjs", { importInterop: "none" }]],
    // It needs the network.
    skipped: ["should call externalRefResolver if such passed"],
    setup: { "offline.js": 'module.exports = () => Promise.reject(new Error("The tests are offline."));' },
    jest: {
      testMatch: ["**/src/**/*.test.ts"],
      // The client of its web service, and tests that need the network or a native `import()`.
      testPathIgnorePatterns: ["/src/redocly/", "config-resolvers.test.ts"],
      moduleNameMapper: { "^node-fetch$": "<rootDir>/offline.js" },
      clearMocks: true,
      restoreMocks: true,
      snapshotFormat: { escapeString: false, printBasicPrototype: false },
    },
  },
  {
    name: "@tanstack/react-query",
    host: "Jest",
    packages: [
      "@tanstack/react-query@4.44.0",
      "@testing-library/dom@10.4.1",
      "@testing-library/jest-dom@5.17.0",
      "@testing-library/react@16.3.0",
      "expect-type@1.2.2",
      "react@19.1.1",
      "react-dom@19.1.1",
      "react-error-boundary@3.1.4",
    ],
    copies: { "react-query": "@tanstack/react-query", "query-core": "@tanstack/query-core" },
    presets: ["@babel/preset-react", "@babel/preset-typescript"],
    // Its tests spy on re-exports, which are otherwise getters.
    plugins: [["@babel/transform-modules-commonjs", { loose: true }]],
    // Its tests race real timers of a few milliseconds.
    retries: 3,
    setup: {
      "setup.js": `
        require("@testing-library/jest-dom");
        require("@tanstack/query-core").notifyManager.setNotifyFunction(require("@testing-library/react").act);`,
    },
    jest: {
      testMatch: ["**/src/**/*.test.tsx"],
      testEnvironment: "jsdom",
      setupFilesAfterEnv: ["<rootDir>/setup.js"],
      // React's server renderer for browsers needs a MessageChannel, which jsdom lacks.
      moduleNameMapper: { "^@tanstack/(.*)$": "<rootDir>/$1/src", "^react-dom/server$": "react-dom/server.node" },
      clearMocks: true,
      snapshotFormat: { escapeString: true, printBasicPrototype: true },
    },
  },
];
