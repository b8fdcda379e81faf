/** The parts of the speed benchmark. Each measures, and gives the rows of its table. */
import { measureBuild, measureCscopeAfterEdit, measureIdleUpdate, projectOf } from "./builds.mjs";
import { measureBeforeResolving, measureEditor, measureServer } from "./editor.mjs";
import { measureHtml } from "./html.mjs";
import { median } from "./measure.mjs";
import { measureQueries } from "./queries.mjs";
import { measureCommands, measureGrep, measureKind, measureUpdate } from "./shell.mjs";
import { makeWorkload } from "./workload.mjs";

export const duration = (ms) =>
  ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : `${ms.toFixed(ms < 10 ? 2 : 0)} ms`;
export const megabytes = (bytes) => `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;
export const ratio = (ours, theirs) => (ours / theirs).toFixed(2);

const SAMPLED_FUNCTIONS = 300;
/** Each command stores what it resolves, so a long sample would soon find much of that done. */
const UNRESOLVED = { everyNth: 6, seconds: 3 };
/** A tree may take one grep, and one more for so many rows. */
const ROWS_PER_GREP = 200_000;

const COSTS = [
  ["First build", "time", duration],
  ["Peak memory", "peak", megabytes],
  ["Size on disk", "size", megabytes],
];

/** The other parts need its indexes. */
export function build(workload, indexed) {
  const resolved = measureBuild(workload, "calltree");
  const [cscope, gtags] = ["cscope", "gtags"].map((program) => measureBuild(workload, program));
  const idle = measureIdleUpdate(workload);
  return [
    ["Building", "calltree", "cscope -bqk", "Ratio", "gtags", "Ratio"],
    ...Object.entries({ index: indexed, "index --resolve": resolved }).flatMap(([command, ours]) =>
      COSTS.map(([title, key, show]) => [
        `\`${command}\`: ${title.toLowerCase()}`,
        show(ours[key]),
        ...[cscope, gtags].flatMap((peer) => [show(peer[key]), ratio(ours[key], peer[key])]),
      ]),
    ),
    [...timesBeside("Update, with nothing changed", idle), "", ""],
  ];
}

export async function queries(workload, names) {
  const { callers, busyCallers, busyCallersAtStart, text, oneShot } = await measureQueries(
    workload,
    names,
  );
  return [
    ["Queries", "calltree", "cscope -q", "Ratio"],
    timesBeside(`Callers, median of ${names.functions.length} functions`, callers),
    timesBeside(`Callers of \`${names.busy}\`, first time, ${busyCallers.rows} rows`, busyCallers),
    timesBeside("The same, as a connection's first query", busyCallersAtStart),
    timesBeside(`Text search, ${text.rows} rows`, text),
    timesBeside(`One-shot \`-dL\`; \`node -e 0\` takes ${duration(oneShot.node)}`, oneShot),
  ];
}

export function shell(workload, { commands, busy, symbol }) {
  const lines = commands ?? [`callers ${busy} --depth 1`, `callees ${symbol} --depth 1`];
  const grep = measureGrep(workload.root, symbol);
  const costs = measureCommands(
    projectOf(workload, "calltree"),
    lines.map((line) => line.split(" ")),
  );
  return [
    [`Resolved; \`grep -rw\` takes ${duration(grep)}`, "Rows", "Time", "Greps", "Peak memory"],
    ...costs.map(({ command, rows, time, peak }) => [
      `\`${command.join(" ")}\``,
      rows.toLocaleString("en-US"),
      duration(time),
      ratio(time, grep),
      megabytes(peak),
    ]),
  ];
}

export function sample(workload, { functions, mostUsed, symbol }) {
  const grep = measureGrep(workload.root, symbol);
  const starts = functions.slice(0, SAMPLED_FUNCTIONS).map(({ name }) => name);
  const rows = Object.entries({ functions: starts, "most used": mostUsed }).flatMap(
    ([title, names]) =>
      ["callers", "callees", "users", "path"].map((kind) => {
        const costs = measureKind(projectOf(workload, "calltree"), kind, names, { starts });
        const [worst] = costs.toSorted((a, b) => b.time - a.time);
        const allowed = ({ rows }) => grep * (kind === "path" ? 3 : 1 + rows / ROWS_PER_GREP);
        const gaveUp = costs.filter((each) => each.gaveUp || each.isCutOff).length;
        return [
          `\`${kind}\`, ${costs.length} ${title}${gaveUp > 0 ? ` (${gaveUp} give up)` : ""}`,
          ratio(median(costs.map(({ time }) => time)), grep),
          ratio(worst.time, grep),
          String(costs.filter((each) => each.time > allowed(each)).length),
          megabytes(Math.max(...costs.map(({ peak }) => peak))),
          `\`${worst.command.slice(1, kind === "path" ? 3 : 2).join(" ")}\``,
        ];
      }),
  );
  return [
    [
      `Resolved, in greps of ${duration(grep)}`,
      "Median",
      "Worst",
      "Too slow",
      "Peak memory",
      "The worst",
    ],
    ...rows,
  ];
}

/** What a user meets before the project is resolved. */
export async function unresolved(workload, { functions, file, symbol }) {
  const { root, folderFor } = workload;
  const common = projectOf(workload, "indexed");
  const grep = measureGrep(root, symbol);
  const update = measureUpdate(common, symbol);
  const sampled = functions.slice(0, SAMPLED_FUNCTIONS).map(({ name }) => name);
  const shell = ["callers", "callees"].map((kind, offset) => {
    const names = sampled.filter((_, index) => index % UNRESOLVED.everyNth === offset);
    const costs = measureKind(common, kind, names, UNRESOLVED);
    const slow = costs.filter(({ isCutOff }) => isCutOff).length;
    return [
      `\`${kind}\` with its update, median of ${names.length}; ${slow} take over ${UNRESOLVED.seconds} s`,
      median(costs.map(({ time }) => time)) + update,
    ];
  });
  const times = await measureBeforeResolving({
    root,
    file,
    symbol,
    index: folderFor("indexed"),
    unbuilt: folderFor("unbuilt"),
  });
  return [
    [`Not resolved; \`grep -rw\` takes ${duration(grep)}`, "Time", "Greps"],
    ...[
      ...shell,
      [`In Neovim with no index, the first callers of \`${symbol}\``, times.firstCallers],
      ["During the background work: a saved file, until a query sees it", times.save],
      ["The same for an unsaved edit", times.unsaved],
    ].map(([title, time]) => [title, duration(time), ratio(time, grep)]),
  ];
}

export async function editor(workload, { file, header, symbol, busy }) {
  const { root, folderFor } = workload;
  const index = folderFor("calltree");
  const times = await measureEditor({ root, index, file, header, symbol, busySymbol: busy });
  const afterEdit = measureCscopeAfterEdit(workload, file);
  return [
    ["In Neovim", "calltree", "cscope -bqk"],
    ["A saved file, until a query sees it", duration(times.save), duration(afterEdit)],
    ...[
      ["An unsaved edit, until a query sees it", times.unsaved],
      ["The same, the first time", times.firstUnsaved],
      ["The editor's longest pause while typing beside an open tree", times.typingBlock],
      [`\`:CallTree callers ${symbol}\`, three levels`, times.tree],
      ["The same, just after a save", times.firstTree],
      ["The same, as the first command, with the start of Node", times.coldTree],
      [`\`:CallTree callers ${busy}\`, first rows`, times.busyFirstRows],
      ["The same, three levels", times.busyTree],
      ["The editor's longest pause in that, and five more pages", times.longestBlock],
      ...(header
        ? [[`The slowest tree just after a macro of ${header} is saved`, times.afterHeader]]
        : []),
    ].map(([title, time]) => [title, duration(time), ""]),
  ];
}

export async function server({ root, folderFor }, { file, symbol, functions }, nvim) {
  const [index, names] = [folderFor("calltree"), functions.map(({ name }) => name)];
  const times = await measureServer({ root, index, file, symbol, names, nvim });
  const spread = ({ median, slowest }) => [duration(median), duration(slowest)];
  return [
    ["The language server", "Median", "Slowest"],
    ["The first request, just after the server's start", "", duration(times.first)],
    ["Definition", ...spread(times.definition)],
    ["Hover", ...spread(times.hover)],
    ["Workspace symbols", ...spread(times.symbols)],
    [
      "The editor's longest pause while typing beside an open tree",
      "",
      duration(times.typingBlock),
    ],
  ];
}

/** A tenth of the files, evenly spread. */
export function growth(workload, whole) {
  const files = workload.files.filter((_, index) => index % 10 === 0);
  const tenth = makeWorkload(workload.root, files, workload.folderFor("tenth"));
  const [small, large] = [
    { ...measureBuild(tenth, "indexed"), bytes: tenth.bytes },
    { ...whole, bytes: workload.bytes },
  ];
  return [
    ["Growth", "A tenth", "The whole", "Ratio"],
    ...[["Source", "bytes", megabytes], ...COSTS].map(([title, key, show]) => [
      title,
      show(small[key]),
      show(large[key]),
      ratio(large[key], small[key]),
    ]),
  ];
}

export function html(workload) {
  const { calltree, global } = measureHtml(workload);
  const multiple = (bytes) => `${(bytes / workload.bytes).toFixed(1)} × the source`;
  return [
    ["Code browser", "calltree html", "gtags && htags", "Ratio"],
    ...[
      ["Time, with no index", "time", duration],
      ["Peak memory", "peak", megabytes],
      ["The site's size", "size", multiple],
    ].map(([title, key, show]) => [
      title,
      show(calltree[key]),
      show(global[key]),
      ratio(calltree[key], global[key]),
    ]),
  ];
}

function timesBeside(title, { calltree, cscope }) {
  return [title, duration(calltree), duration(cscope), ratio(calltree, cscope)];
}
