/* global document, Worker */
import defer * as explanation from "./explanation.js";
import source counter from "./counter.js";

const [input, output, button] = ["input", "output", "button"].map((name) => document.querySelector(name));
const worker = new Worker(counter);

worker.onmessage = ({ data }) => {
  output.value = data.count;
  button.disabled = false;
  button.onclick = () => (document.querySelector("#explanation").textContent = explanation.explain(data));
};
input.onchange = () => input.reportValidity() && worker.postMessage(Number(input.value));
input.onchange();
