import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { root } from "./support/needs.ts";

/** From the bottom up, as in `docs/development.md`. A folder may import only from those before it. */
const inLibrary = (names) => names.split(" ").map((name) => `shared/${name}`);
const NUMERICAL = inLibrary("text model kernel policies simulate oracle verdict page paper");
const LIBRARY = [
  ...NUMERICAL,
  ...inLibrary(
    "stores tables series fleet market meter study estimate example report sweep runs explore cloud season api",
  ),
];
const LAYERS = [...LIBRARY, "cli", "functions", "scripts", "infra", "data", "bench"];

/** −1 for libraries, and for `shared/index.ts`. */
const layerOf = (path) => LAYERS.findIndex((folder) => path.startsWith(`${folder}/`));

const imports = LAYERS.filter((folder) => existsSync(join(root, folder)))
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(join(root, file), "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, name]) => ({
      file,
      target: name.startsWith(".") ? join(dirname(file), name) : name,
    })),
  );

it("every folder of the library has a place in the order", () => {
  const folders = readdirSync(join(root, "shared"), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(LIBRARY).toEqual(expect.arrayContaining(folders.map(({ name }) => `shared/${name}`)));
});

it("imports point one way", () => {
  expect(imports.length).toBeGreaterThan(500);
  expect(imports.filter(({ file, target }) => layerOf(target) > layerOf(file))).toEqual([]);
});

it("a run's numbers come from no function whose last bits differ between machines", () => {
  const files = new Set(
    imports
      .map(({ file }) => file)
      .filter((file) => /^shared\/(policies|simulate|oracle|verdict|paper|sweep)\//.test(file)),
  );
  const inexact = /Math\.(?!min|max|abs|sqrt|fround|floor|ceil|round|sign)\w+\(| \*\*=? /;
  expect([...files].filter((file) => inexact.test(readFileSync(join(root, file), "utf8")))).toEqual([]);
});

it("the numerical folders know nothing of files, AWS or the terminal", () => {
  const numerical = imports.filter(({ file }) => layerOf(file) < NUMERICAL.length);
  expect(numerical.filter(({ target }) => /^(node:(?!crypto)|@aws-sdk|commander|cli-progress)/.test(target))).toEqual(
    [],
  );
});

it("only the policies themselves and the paper's folder name the paper's policies", () => {
  const files = new Set(
    imports.map(({ file }) => file).filter((file) => !/^(shared\/(policies|paper)|bench)\//.test(file)),
  );
  expect([...files].filter((file) => /"(strict|slack)"/.test(readFileSync(join(root, file), "utf8")))).toEqual([]);
});
