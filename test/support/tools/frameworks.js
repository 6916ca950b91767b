// One page in each framework. It renders `title`, never uses `unused`, and uses `maths` on a click.
import { ADD_WASM } from "../programs.js";

const VITE = "vite/bin/vite.js";
const listening =
  (...args) =>
  (port) => [...args, "--host", "127.0.0.1", "--port", port];
const VITE_COMMANDS = { dev: listening(VITE, "dev"), build: [VITE, "build"], start: listening(VITE, "preview") };

export const LIBRARY = {
  "lib/title.js": 'export const text = "Title";',
  "lib/unused.js": 'console.log("UNUSED RUNS"); export const text = "never";',
  "lib/add.wasm": ADD_WASM,
  "lib/maths.js": `
    import source code from "./add.wasm";
    console.log("maths runs");
    export const { add } = new WebAssembly.Instance(code).exports;
  `,
};

const imports = (phase, up) =>
  ["title", "unused", "maths"].map((name) => `import ${phase} * as ${name} from "${up}lib/${name}.js";`).join("\n");
const HEADING = "globalThis.never ? unused.text : title.text";
const CLICK = "() => console.log(maths.add(1, 2))";
const MOUNT = '() => console.log("mounted")';
const ICON = '<link rel="icon" href="data:," />';
const page = (script) => `<!doctype html>${ICON}<div id="root"></div>${script}`;

const component = (phase) => `
  import { useEffect } from "react";
  ${imports(phase, "../")}
  export default function App() {
    useEffect(${MOUNT}, []);
    return <main><h1>{${HEADING}}</h1><button onClick={${CLICK}}>Add</button></main>;
  }
`;

/** `files` takes the word after `import`, and the text of a configuration with the given other imports and plugins. */
export const FRAMEWORKS = {
  "an inline script": {
    ...VITE_COMMANDS,
    files: (phase, config) => ({
      "vite.config.js": config(),
      "index.html": page(`<h1></h1><button>Add</button><script type="module">
        ${imports(phase, "./")}
        const render = () => ${HEADING};
        document.querySelector("h1").textContent = render();
        document.querySelector("button").onclick = ${CLICK};
        console.log("mounted");
      </script>`),
    }),
  },
  "React Compiler": {
    ...VITE_COMMANDS,
    files: (phase, config) => ({
      "vite.config.js": config(
        'import react, { reactCompilerPreset } from "@vitejs/plugin-react"; import babel from "@rolldown/plugin-babel";',
        "react(), babel({ presets: [reactCompilerPreset()] })",
      ),
      "index.html": page('<script type="module" src="/src/main.tsx"></script>'),
      "src/main.tsx": `
        import { createRoot } from "react-dom/client";
        import App from "./App";
        createRoot(document.querySelector("#root")!).render(<App />);
      `,
      "src/App.tsx": component(phase),
    }),
  },
  Preact: {
    ...VITE_COMMANDS,
    files: (phase, config) => ({
      "vite.config.js": config(),
      "index.html": page('<script type="module" src="/src/main.jsx"></script>'),
      "src/main.jsx": `/** @jsxImportSource preact */
        import { render } from "preact";
        import App from "./App.jsx";
        render(<App />, document.querySelector("#root"));
      `,
      "src/App.jsx": `/** @jsxImportSource preact */ ${component(phase).replace('"react"', '"preact/hooks"')}`,
    }),
  },
  Solid: {
    ...VITE_COMMANDS,
    files: (phase, config) => ({
      "vite.config.js": config('import solid from "vite-plugin-solid";', "solid()"),
      "index.html": page('<script type="module" src="/src/main.jsx"></script>'),
      "src/main.jsx": `
        import { render } from "solid-js/web";
        import App from "./App.jsx";
        render(() => <App />, document.querySelector("#root"));
      `,
      "src/App.jsx": component(phase).replace('{ useEffect } from "react"', '{ onMount as useEffect } from "solid-js"'),
    }),
  },
  Vue: {
    ...VITE_COMMANDS,
    files: (phase, config) => ({
      "vite.config.js": config('import vue from "@vitejs/plugin-vue";', "vue()"),
      "index.html": page('<script type="module" src="/src/main.js"></script>'),
      "src/main.js": 'import { createApp } from "vue"; import App from "./App.vue"; createApp(App).mount("#root");',
      "src/App.vue": `<script setup lang="ts">
        import { onMounted } from "vue";
        ${imports(phase, "../")}
        onMounted(${MOUNT});
        const add: () => void = ${CLICK};
        const never = false;
        </script>
        <template><h1>{{ never ? unused.text : title.text }}</h1><button @click="add">Add</button></template>
      `,
    }),
  },
  "React Router": {
    rendersOnServer: true,
    dev: listening("@react-router/dev/bin.cjs", "dev"),
    build: ["@react-router/dev/bin.cjs", "build"],
    start: () => ["@react-router/serve/bin.cjs", "build/server/index.js"],
    files: (phase, config) => ({
      "package.json":
        '{ "name": "app", "type": "module", "dependencies": { "@react-router/node": "*", "isbot": "*" } }',
      "vite.config.js": config('import { reactRouter } from "@react-router/dev/vite";', "reactRouter()"),
      "app/routes.js": 'import { index } from "@react-router/dev/routes"; export default [index("home.jsx")];',
      "app/root.jsx": `
        import { Outlet, Scripts } from "react-router";
        export default function Root() { return <html><head>${ICON}</head><body><Outlet /><Scripts /></body></html>; }
      `,
      "app/secret.js": 'globalThis.secret = "SERVER ONLY"; export const count = () => globalThis.secret.length;',
      "app/home.jsx": `
        import ${phase} * as secret from "./secret.js";
        export function loader() { return secret.count(); }
        ${component(phase)}
      `,
    }),
  },
  SvelteKit: {
    ...VITE_COMMANDS,
    rendersOnServer: true,
    files: (phase, config) => ({
      "vite.config.js": config('import { sveltekit } from "@sveltejs/kit/vite";', "sveltekit()"),
      "src/app.html": `<!doctype html><head>${ICON}%sveltekit.head%</head><body><div>%sveltekit.body%</div></body>`,
      "src/routes/+page.svelte": `<script lang="ts">
        import { onMount } from "svelte";
        ${imports(phase, "../../")}
        onMount(${MOUNT});
        </script>
        <h1>{${HEADING}}</h1><button onclick={${CLICK}}>Add</button>
      `,
    }),
  },
  Astro: {
    rendersOnServer: true,
    dev: listening("astro/bin/astro.mjs", "dev"),
    build: ["astro/bin/astro.mjs", "build"],
    start: listening("astro/bin/astro.mjs", "preview"),
    files: (phase, config) => ({
      "shared.js": config(),
      "astro.config.js": 'import vite from "./shared.js"; export default { vite, devToolbar: { enabled: false } };',
      "src/pages/index.astro": `---\n${imports(phase, "../../")}\n---
        ${ICON}<h1>{${HEADING}}</h1><button>Add</button>
        <script>
          ${imports(phase, "../../")}
          document.querySelector("button").onclick = ${CLICK};
          globalThis.heading = () => ${HEADING};
          console.log("mounted");
        </script>
      `,
    }),
  },
};
