/** The addresses of lines: `#120` and `#120-135`. */

const RANGE = /^#(\d+)(?:-(\d+))?$/;

export function watchLineMarks(code: HTMLElement): void {
  code.addEventListener("click", (event) => pickLines(code, event));
  // Or a click with Shift would select text.
  code.addEventListener("mousedown", (event) => numberAt(event) && event.preventDefault());
  addEventListener("hashchange", () => markRange(code));
  markRange(code);
}

/** The lines that a click has just put in the address, which are in sight already. */
let picked = "";

function pickLines(code: HTMLElement, event: MouseEvent): void {
  const line = numberAt(event);
  if (!line) return;
  const from = (event.shiftKey && linesInAddress(code)?.[0]) || line;
  picked = from === line ? `#${line}` : `#${Math.min(from, line)}-${Math.max(from, line)}`;
  const top = scrollY;
  location.replace(picked);
  scrollTo({ top });
}

function numberAt({ target, offsetX }: MouseEvent): number | undefined {
  const line = target as HTMLElement;
  const isOnNumber =
    line.matches(".ct-code > span") && offsetX <= parseFloat(getComputedStyle(line).paddingLeft);
  return isOnNumber ? Number(line.id) : undefined;
}

function linesInAddress(code: HTMLElement): number[] | undefined {
  const [, first, last = first] = RANGE.exec(location.hash) ?? [];
  const inFile = (line: string): number => Math.max(1, Math.min(+line, code.children.length));
  return first ? [first, last].map(inFile).sort((a, b) => a - b) : undefined;
}

/** The browser itself marks a single line. */
function markRange(code: HTMLElement): void {
  for (const line of code.querySelectorAll(".ct-marked")) line.classList.remove("ct-marked");
  const [first, last] = linesInAddress(code) ?? [];
  if (first && !code.querySelector(":target")) {
    for (let line = first; line <= last; line++) code.children[line - 1].classList.add("ct-marked");
    if (location.hash !== picked) code.children[first - 1].scrollIntoView();
  }
  picked = "";
}
