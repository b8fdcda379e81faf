// What Vim runs as a job. The work is done in src/editor.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- this file is run unbuilt
require("./launch")("vim", 1);
