import { formatDistanceToNow } from "date-fns";

console.log("history.js is evaluated");

export function show(searches) {
  const items = searches.map(({ pattern, time }) =>
    Object.assign(document.createElement("li"), { textContent: `${pattern}, ${formatDistanceToNow(time)} ago` }),
  );
  document.querySelector("#history").replaceChildren(...items);
}
