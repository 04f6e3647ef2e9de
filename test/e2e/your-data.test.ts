import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { fairvpp, scratch } from "../support/command.ts";
import { root } from "../support/needs.ts";

it("docs/your-data.md leads from raw files to a decision and a season, and shows what the commands print", async () => {
  const guide = readFileSync(join(root, "docs/your-data.md"), "utf8");
  const blocks = (language) =>
    [...guide.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, text]) => text);
  let cwd = scratch();

  let printed = "";
  for (const command of blocks("sh")
    .join("")
    .replaceAll("\\\n", "")
    .match(/(?<=^npx fairvpp ).*|^cd .*/gm)) {
    if (command.startsWith("cd ")) {
      cwd = join(cwd, command.slice(3));
      writeFileSync(join(cwd, "segments.csv"), blocks("csv")[0]);
      continue;
    }
    const fewer = command.startsWith("run ") ? ["--set", "replications=12"] : [];
    const { code, stdout, stderr } = await fairvpp([...command.split(/ +/), ...fewer], { cwd });
    expect(code, stderr).toBe(0);
    printed += stdout + stderr;
  }
  for (const shown of blocks("text").join("").split("\n")) expect(printed).toContain(shown);
  expect(printed).toMatch(/^Use \w+ at α = /m);
  for (const page of ["results/report.html", "explore.html"]) expect(existsSync(join(cwd, page))).toBe(true);
});
