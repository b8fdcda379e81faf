/** The second pass over a file: which uses of macros are spliced in, and what is noted of the others. */
import { BORROWS_KEY } from "../../store/mentions";
import { isHintRole, Role } from "../../syntax/facts";
import type { Expansions, PlannedInstance } from "../../syntax/macros/expansions";
import type { Lexer } from "../../syntax/tokens/lexer";
import type { IndexedFile } from "../files/indexed-file";
import { type Circumstances, FileReading, type PlannerNeeds } from "./file-reading";
import { InstancePlanner } from "./instance-planner";

/** How many `#include`s of a file are tried, and how many different readings of it are kept. */
export const MAX_INCLUDES_TRIED = 64;
const MAX_INSTANCES = 16;
/** Each try reads the whole file, so a long one gets fewer. */
const MAX_TOKENS_TRIED = 150_000;

/** `lexer` has the real text of `file`. */
export function planExpansions(parts: PlannerNeeds, file: IndexedFile, lexer: Lexer): Expansions {
  const plan: Expansions = { instances: [], needs: new Set(), failures: [] };
  const read = (circumstances: Circumstances): FileReading => {
    const reading = new FileReading(parts, file, lexer, plan, circumstances);
    new InstancePlanner(reading).run();
    return reading;
  };
  const distinct = new Map<string, PlannedInstance>();
  const keep = (instance: PlannedInstance): void => {
    const key = instance.splices.map(({ text }) => text).join("\n");
    if (key.trim() && !distinct.has(key) && distinct.size < MAX_INSTANCES) {
      distinct.set(key, instance);
    }
  };
  const {
    instance: usual,
    expander: { borrows },
  } = read({});
  if (borrows) plan.needs.add(BORROWS_KEY);

  // With no include guard, it may be a template that each includer fills in.
  const isTemplate = borrows && !file.branches.isIncludeGuard(0);
  const tried = Math.min(MAX_INCLUDES_TRIED, 1 + MAX_TOKENS_TRIED / lexer.code.count);
  const includers = isTemplate ? parts.macros.includersOf(file, tried) : [];
  // In braces it gives members or code, which the includer has. By itself it would declare them as globals.
  const outside = includers.filter(({ file: from, offset }) => !from.isInBraces(offset));
  for (const includer of outside) {
    const directive = includer.file.record.includes.findIndex(
      ({ offset }) => offset === includer.offset,
    );
    keep({ ...read({ includer }).instance, includer: [includer.file.path, directive] });
  }
  if (distinct.size === 0 && outside.length < includers.length) {
    const reading = new FileReading(parts, file, lexer, plan, {});
    new InstancePlanner(reading).runAsCode();
    distinct.set("", reading.instance);
  } else if (distinct.size === 0) distinct.set("", usual);
  for (const macros of parts.conditions.rereadingsOf(file)) {
    keep(read({ given: parts.macros.givenBy(macros) }).instance);
  }
  const built = readEachBuild(parts, file, (given) => read({ given }).instance);
  if (built.length > 0) distinct.delete("");
  plan.instances = [...built, ...distinct.values()];
  return plan;
}

/**
 * `cc -DBITS=8 -c a.c` and `cc -DBITS=12 -c a.c` may make different functions of one text. This gives
 * an instance for each build, or none if all declare the same and their macros make the same names.
 */
export function readEachBuild(
  { conditions, macros }: PlannerNeeds,
  file: IndexedFile,
  read: (given: Circumstances["given"]) => PlannedInstance,
): PlannedInstance[] {
  const instances = conditions
    .buildsOf(file)
    .map((each, build) => ({ ...read(macros.givenBy(each.macros)), build }));
  const summaries = instances.map(({ splices, extras }) =>
    JSON.stringify([
      splices.flatMap(({ text }) => text || []),
      extras.filter(({ usage }) => isHintRole(usage & Role.Mask)),
    ]),
  );
  return new Set(summaries).size > 1 ? instances : [];
}
