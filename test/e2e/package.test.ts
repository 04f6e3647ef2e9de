import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratch, start } from "../support/command.ts";
import { root } from "../support/needs.ts";

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** A project outside the checkout that has only what installing the package would give it. */
function installed(alsoLink = []) {
  const project = scratch();
  const modules = join(project, "node_modules");
  for (const entry of ["package.json", ...manifest.files])
    cpSync(join(root, entry), join(modules, "fairvpp", entry), { recursive: true });
  for (const name of [...Object.keys(manifest.dependencies), ...alsoLink]) {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(join(root, "node_modules", name), join(modules, name));
  }
  const node = (...args) => start(process.execPath, args, { cwd: project }).done;
  return { project, node, bin: join(modules, "fairvpp", manifest.bin.fairvpp) };
}

describe("the installed package", () => {
  it.each(["exact", "highs"])("runs the example with the %s solver", async (solver) => {
    const { project, node, bin } = installed();
    const keys = ["replications=2", "periods=5", "alpha=0.5", "rhoScale=1", `solver=${solver}`].flatMap((key) => [
      "--set",
      key,
    ]);
    const { code, stderr } = await node(bin, "run", ...keys, "--out", "out");
    expect(code, stderr).toBe(0);
    expect(existsSync(join(project, "out/report.html"))).toBe(true);
  });

  it("writes the example studies, and the page with sliders for the uncertain one", async () => {
    const { project, node, bin } = installed();
    for (const args of [
      ["init", "mine"],
      ["explore", "mine/uncertain.yaml", "--out", "page.html"],
    ]) {
      const { code, stderr } = await node(bin, ...args);
      expect(code, stderr).toBe(0);
    }
    expect(readFileSync(join(project, "page.html"), "utf8")).toContain("WebAssembly");
  });

  it("runs the library's documented example, which also passes a strict type check", async () => {
    const { project, node } = installed(["@types/node"]);
    const [, example] = readFileSync(join(root, "docs/library.md"), "utf8").match(/```js\n(.*?)```/s);
    for (const name of ["example.mjs", "example.mts"]) writeFileSync(join(project, name), example);

    const ran = await node("example.mjs");
    expect(ran.code, ran.stderr).toBe(0);
    expect(ran.stdout).toContain("gain_mean");

    writeFileSync(join(project, "example.mts"), `${example}// @ts-expect-error\ndispatch({ fleet, price: "1" });\n`);
    const flags = "--noEmit --strict --module nodenext --target es2023 --types node example.mts".split(" ");
    expect(await node(join(root, "node_modules/typescript/bin/tsc"), ...flags)).toMatchObject({ code: 0, stdout: "" });
  });
});

describe("start-up", () => {
  const dispatch = ["dispatch", join(root, "data/fleet.csv"), "--price", "30", "--demand", "900", "--alpha", "0.5"];

  async function librariesLoadedBy(args) {
    const { project, node, bin } = installed();
    writeFileSync(
      join(project, "hooks.mjs"),
      `import { appendFileSync } from "node:fs";
       export async function load(url, context, next) {
         const loaded = await next(url, context);
         appendFileSync("loaded.txt", url + (loaded.source ?? ""));
         return loaded;
       }`,
    );
    writeFileSync(
      join(project, "register.mjs"),
      'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
    );
    expect((await node("--import", "./register.mjs", bin, ...args)).code).toBe(0);
    const loaded = readFileSync(join(project, "loaded.txt"), "utf8");
    return ["commander", "@aws-sdk", "@observablehq/plot"].filter((name) => loaded.includes(`node_modules/${name}/`));
  }

  it.each([[["--help"]], [dispatch]])("of %j loads neither the AWS SDK nor Plot", async (args) => {
    expect(await librariesLoadedBy(args)).toEqual(["commander"]);
  });

  it("of a local run loads Plot but not the AWS SDK", async () => {
    expect(await librariesLoadedBy(["run", "--set=replications=1", "--set=rhoScale=1", "--set=alpha=0.5"])).toEqual([
      "commander",
      "@observablehq/plot",
    ]);
  });
});
