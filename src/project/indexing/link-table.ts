import type { LinkedFile } from "../../sources/model";
import type { Links } from "../../store/links";

/** `numbers` has each file's number in the catalog. */
export function makeLinks(files: LinkedFile[], numbers: number[]): Links {
  const fileLimit = numbers.reduce((limit, number) => Math.max(limit, number + 1), 0);
  const first = new Int32Array(fileLimit + 1);
  files.forEach((file, index) => (first[numbers[index] + 1] = file.includes.length));
  for (let number = 0; number < fileLimit; number++) first[number + 1] += first[number];

  const count = first[fileLimit];
  const links: Links = {
    first,
    target: new Int32Array(count),
    directive: new Int32Array(count),
    certain: new Uint8Array(count),
    isCompiled: new Uint8Array(fileLimit),
    contexts: new Int32Array(fileLimit).fill(-1),
  };
  files.forEach((file, index) => {
    let at = first[numbers[index]];
    links.contexts[numbers[index]] = file.contexts;
    links.isCompiled[numbers[index]] = file.isCompiled ? 1 : 0;
    for (const { target, directive, certain } of file.includes) {
      links.target[at] = numbers[target];
      links.directive[at] = directive;
      links.certain[at++] = certain ? 1 : 0;
    }
  });
  return links;
}
