const WIDTH = 720;
const LABELS = 230;
const ROW = 32;

/** A bar chart of start-up times, as SVG. Rows with a target are this project's. */
export function startupChart(rows) {
  const scale = (WIDTH - LABELS - 130) / Math.max(...rows.map(({ measured }) => measured));
  const bars = rows.map(({ label, measured, text, target }, index) => {
    const y = 44 + index * ROW;
    const length = Math.round(measured * scale);
    return [
      `<text x="${LABELS - 10}" y="${y + 15}" text-anchor="end">${target ? `phase-imports, ${label}` : label}</text>`,
      `<rect x="${LABELS}" y="${y}" width="${length}" height="20" fill="${target ? "#0969da" : "#8c959f"}"/>`,
      `<text x="${LABELS + length + 8}" y="${y + 15}">${Math.round(measured)} ms, ${text}</text>`,
    ].join("");
  });
  const height = 52 + rows.length * ROW;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    '<text x="12" y="24" font-weight="bold">Start-up with three large packages unused, and its ratio to an empty program</text>',
    ...bars,
    "</svg>\n",
  ].join("\n");
}
