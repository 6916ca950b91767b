import defer * as history from "./history.js";
import source engine from "vscode-oniguruma/release/onig.wasm";
import source searchWorker from "./search-worker.js";

const form = document.querySelector("form");
const output = document.querySelector("output");
const searches = [];
let worker;

function search() {
  const { pattern, text } = Object.fromEntries(new FormData(form));
  searches.push({ pattern, time: new Date() });
  // A new worker each time stops a pattern that is still backtracking. The engine is compiled only once.
  worker?.terminate();
  worker = new Worker(searchWorker);
  worker.onmessage = ({ data }) => (output.value = data);
  worker.postMessage({ engine, pattern, text });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  search();
});
// history.js and date-fns are evaluated at the first click, synchronously.
document.querySelector("#show-history").addEventListener("click", () => history.show(searches));
search();
