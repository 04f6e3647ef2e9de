import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { documented } from "../../support/cloud.ts";
import { root } from "../../support/needs.ts";

/** Serves the dearest first. At α = 1 it asks too much of somebody. */
const PLUGIN = `import { backwards } from "./order.mjs";
export default {
  name: "dearest",
  create: ({ alpha }) => ({ demand, available }, energy) => {
    for (const rank of backwards(energy.length)) demand -= energy[rank] = Math.max(0, Math.min(available[rank], demand));
    if (alpha === 1) energy[0] = 2 * available[0] + 1;
  },
};
`;
const HELPER = "export const backwards = (count) => Array.from({ length: count }, (_, index) => count - 1 - index);\n";
const WITHOUT_GLUE = `
for (const { node, cfnResourceType } of stack.node.findAll())
  if (cfnResourceType?.startsWith("AWS::Glue")) node.scope.node.tryRemoveChild(node.id);
`;

/** A project in `folder` with the packed package, its peers, and the app of docs/cloud.md, less what MiniStack lacks. */
export function createProject(folder, env) {
  // Packed from a copy without scripts, since npm would otherwise rebuild dist/ under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const [source, project] = [join(folder, "source"), join(folder, "project")];
  for (const entry of manifest.files) cpSync(join(root, entry), join(source, entry), { recursive: true });
  writeFileSync(join(source, "package.json"), JSON.stringify(manifest));
  const pack = ["pack", "--silent", "--offline", "--no-update-notifier"];
  const tarball = execFileSync("npm", pack, { cwd: source, env, encoding: "utf8" }).trim();
  execFileSync("tar", ["-xzf", join(source, tarball)], { cwd: folder });

  const modules = join(project, "node_modules");
  for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(join(root, "node_modules", name), join(modules, name));
  }
  renameSync(join(folder, "package"), join(modules, "fairvpp"));
  const files = {
    "app.mjs": documented("js")[0] + WITHOUT_GLUE,
    "cdk.json": JSON.stringify({ app: "node app.mjs", versionReporting: false }),
    "my-policy.mjs": PLUGIN,
    "order.mjs": HELPER,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text);
  return { project, bin: join(modules, "fairvpp", manifest.bin.fairvpp), plugin: join(project, "my-policy.mjs") };
}
