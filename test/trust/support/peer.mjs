// A process that has a project open, and makes the calls that its parent sends.
import { openProject } from "../../../dist/project/open.js";

const project = await openProject(JSON.parse(process.argv[2]));
process.on("message", ({ id, method, request }) =>
  project[method](request).then(
    (value) => process.send({ id, value }),
    (error) => process.send({ id, error: `${error.name}: ${error.message}` }),
  ),
);
process.on("disconnect", () => project.close());
process.send("open");
